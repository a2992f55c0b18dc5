#pragma once

#include <stdexcept>
#include <string_view>

namespace wirecall::cdr {

/// A value that its type does not allow, such as a string over its bound. `what()` names the member.
class EncodeError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// Why a payload was refused.
enum class DecodeError {
  none,
  wrong_encapsulation,
  truncated,
  invalid_string,
  invalid_boolean,
  unknown_enumerator,
  unknown_discriminator,
  bound_exceeded,
  invalid_member_header,
  unknown_required_member,
  duplicate,
  too_deep,
  too_large,
  invalid_xml,
};

/// The reason in words, for a log.
std::string_view describe(DecodeError error);

}  // namespace wirecall::cdr
