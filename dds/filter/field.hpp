#pragma once

#include <wirecall/cdr/buffer.hpp>
#include <wirecall/xtypes/detail/model.hpp>

namespace wirecall::filter {

/// An optional member that is not set, a branch that is not selected, or an element past the end.
struct Absent {};

/// A text points into a payload or a condition. Booleans, enumerators and bitmasks are integers.
using Scalar = std::variant<Absent, xtypes::Integer, double, std::string_view>;

/// One number or text within a type. It is read from a payload without decoding the rest.
class Field {
 public:
  /// `path` is such as `pose.corners[2].x`. The type must outlive the field. Throws `Mistake`.
  Field(const xtypes::Type& root, std::string_view path);

  /// It is resolved.
  const xtypes::Type& type() const { return *type_; }
  bool is_text() const;
  /// Whether a `@try_construct` on the way to it lets a reader take another value than the payload has.
  bool may_be_replaced() const { return may_be_replaced_; }

  /// Nothing if only a full decoding can tell the value: the payload is not XCDR of this type, or it comes
  /// from a type that lacks the member.
  std::optional<Scalar> read(cdr::Bytes payload) const;

 private:
  void enter_member(std::string_view name);
  void enter_element(std::string_view digits);

  const xtypes::Type* root_;
  const xtypes::Type* type_;
  /// For each step down, the index of a member, a branch or an element.
  std::vector<std::size_t> steps_;
  bool may_be_replaced_ = false;
};

}  // namespace wirecall::filter
