#pragma once

#include <wirecall/rpc/errors.hpp>

namespace wirecall::detail {

struct HasFate {
  Fate fate;
};

/// The error of a call, of the class that the standard gives it, and with what `fate_of` reads.
template <class Error>
struct CallError final : Error, HasFate {
  CallError(Fate how_far, const std::string& what) : Error{what}, HasFate{how_far} {}
};

template <class Error>
std::exception_ptr call_error(Fate fate, const std::string& what) {
  return std::make_exception_ptr(CallError<Error>{fate, what});
}

/// In a handler for what went wrong before a request was taken on.
[[noreturn]] void rethrow_as_never_sent();

/// "the request was never sent", and so on.
const char* in_words(Fate fate);

}  // namespace wirecall::detail
