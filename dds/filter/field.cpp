#include "field.hpp"

#include <algorithm>
#include <charconv>

#include <fmt/core.h>

#include <wirecall/cdr/detail/decoder.hpp>
#include <wirecall/rtps/detail/log.hpp>
#include <wirecall/xtypes/detail/layout.hpp>

#include "token.hpp"

namespace wirecall::filter {
namespace {

using cdr::DecodeError;
using cdr::Extensibility;
using cdr::detail::Decoder;
using xtypes::Declaration;
using xtypes::Member;
using xtypes::Primitive;
using Kind = xtypes::Type::Kind;

bool is_declared_as(const xtypes::Type& type, Declaration::Kind kind) {
  return type.declaration != nullptr && type.declaration->kind == kind;
}

bool is_primitive(const xtypes::Type& type, Primitive primitive) {
  return type.kind == Kind::primitive && type.primitive == primitive;
}

/// Moves through a payload. Whatever it cannot find its way through fails the decoder.
class Cursor {
 public:
  explicit Cursor(Decoder& in) : in_{in} {}

  /// Goes from the start of a value to the start of one of its parts. False if that part is absent.
  bool enter(const xtypes::Type& type, std::size_t index) {
    if (type.declaration == nullptr) return enter_element(type, index);
    return type.is_struct() ? enter_member(*type.declaration, index) : enter_branch(*type.declaration, index);
  }

  Scalar read(const xtypes::Type& type) {
    if (type.kind == Kind::string) return text_of(in_.get_octets(in_.get<std::uint32_t>()), 1);
    if (is_primitive(type, Primitive::char8)) return text_of(in_.get_octets(1), 0);
    if (is_primitive(type, Primitive::float32)) return double{in_.get<float>()};
    if (is_primitive(type, Primitive::float64)) return in_.get<double>();
    return read_integer(type);
  }

 private:
  static std::string_view text_of(cdr::Bytes bytes, std::size_t terminator) {
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size() - std::min(terminator, bytes.size())};
  }

  template <class Signed>
  xtypes::Integer read_as(bool is_signed) {
    return is_signed ? xtypes::Integer::of(in_.get<Signed>())
                     : xtypes::Integer{in_.get<std::make_unsigned_t<Signed>>()};
  }

  xtypes::Integer read_integer(const xtypes::Type& type) {
    const std::size_t size = scalar_size(type);
    const bool is_signed = type.kind == Kind::primitive
                               ? xtypes::is_signed(type.primitive)
                               : is_declared_as(type, Declaration::Kind::enumeration) &&
                                     std::ranges::any_of(type.declaration->members,
                                                         [](const Member& it) { return it.number < 0; });
    return size == 1   ? read_as<std::int8_t>(is_signed)
           : size == 2 ? read_as<std::int16_t>(is_signed)
           : size == 4 ? read_as<std::int32_t>(is_signed)
                       : read_as<std::int64_t>(is_signed);
  }

  const Member* read_discriminator(const Declaration& type) {
    return branch_for(type, read_integer(type.type.resolved()).wrapped());
  }

  bool enter_element(const xtypes::Type& collection, std::size_t index) {
    if (!std::exchange(is_row_, has_rows(collection)) && is_delimited(collection)) in_.begin_delimited();
    if (collection.kind == Kind::sequence && index >= in_.get<std::uint32_t>()) return false;
    skip_elements(collection, index);
    return true;
  }

  bool enter_member(const Declaration& type, std::size_t index) {
    const Member& wanted = type.member_at(index);
    if (type.extensibility != Extensibility::final) in_.begin_delimited();
    Decoder::MemberHeader header{};
    if (type.extensibility == Extensibility::mutable_) {
      while (in_.remaining() != 0 && in_.enter_member(header)) {
        if (header.id == wanted.id) return !wanted.is_optional || in_.remaining() != 0;
        in_.leave(header.outer);
      }
      if (!wanted.is_optional) in_.fail(DecodeError::truncated);
      return false;
    }
    for (std::size_t i = 0; i < index; ++i) skip_member(type.member_at(i));
    if (!wanted.is_optional) {
      // The padding at the end of a shorter type's payload must not pass for a small member.
      if (type.extensibility == Extensibility::appendable && in_.ends_before(4))
        in_.fail(DecodeError::truncated);
      return true;
    }
    return in_.is_xcdr2() ? in_.get_bool() : in_.enter_member(header) && in_.remaining() != 0;
  }

  bool enter_branch(const Declaration& type, std::size_t index) {
    const bool has_headers = type.extensibility == Extensibility::mutable_;
    if (type.extensibility != Extensibility::final) in_.begin_delimited();
    Decoder::MemberHeader header{};
    if (has_headers && !in_.enter_member(header)) return false;
    if (read_discriminator(type) != &type.members[index]) return false;
    if (has_headers) in_.leave(header.outer);
    return !has_headers || in_.enter_member(header);
  }

  void skip(const xtypes::Type& type) {
    if (const std::size_t size = scalar_size(type); size != 0) {
      size == 16 ? static_cast<void>(in_.get_long_double()) : static_cast<void>(read_integer(type));
    } else if (type.declaration == nullptr && type.arguments.empty()) {
      const std::size_t unit = type.has_long_characters ? 4 : 1;
      skip_octets(in_.get<std::uint32_t>(), unit);
    } else if (in_.is_xcdr2() && (type.declaration != nullptr ? extensibility_of(type) != Extensibility::final
                                                              : is_delimited(type))) {
      in_.get_delimited();
    } else {
      in_.descend();
      if (in_.ok()) skip_parts(type);
      in_.ascend();
    }
  }

  void skip_parts(const xtypes::Type& type) {
    if (type.declaration == nullptr) {
      skip_elements(type, type.kind == Kind::array ? type.bound : in_.get<std::uint32_t>());
    } else if (extensibility_of(type) == Extensibility::mutable_) {
      for (Decoder::MemberHeader header{}; in_.ok() && in_.enter_member(header);) in_.leave(header.outer);
    } else if (type.is_struct()) {
      for (std::size_t i = 0; i < type.declaration->member_count(); ++i)
        skip_member(type.declaration->member_at(i));
    } else if (const Member* const branch = read_discriminator(*type.declaration)) {
      skip(branch->type.resolved());
    }
  }

  void skip_member(const Member& member) {
    if (!member.is_optional || in_.is_xcdr2()) {
      if (!member.is_optional || in_.get_bool()) skip(member.type.resolved());
    } else if (Decoder::MemberHeader header{}; in_.enter_member(header)) {
      in_.leave(header.outer);
    }
  }

  void skip_elements(const xtypes::Type& collection, std::size_t count) {
    const xtypes::Type& first = collection.arguments.front().resolved();
    const std::size_t size = collection.kind == Kind::map ? 0 : scalar_size(first);
    for (std::size_t done = 0; done < count && in_.ok(); ++done) {
      const std::size_t before = in_.remaining();
      has_rows(collection) ? skip_elements(first, first.bound) : skip(first);
      if (collection.kind == Kind::map) skip(collection.arguments.back().resolved());
      // The first number has brought the rest into line, and a struct without members takes no room at all.
      if (size != 0 || in_.remaining() == before) return skip_octets(count - done - 1, size);
    }
  }

  void skip_octets(std::size_t count, std::size_t size) {
    if (size != 0 && count > in_.remaining() / size) return in_.fail(DecodeError::truncated);
    in_.get_octets(count * size);
  }

  Decoder& in_;
  /// The value at the cursor is an inner dimension of an array, and so has no DHEADER of its own.
  bool is_row_ = false;
};

/// Removes what comes before any of `ends`.
std::string_view take_until(std::string_view& rest, std::string_view ends) {
  const std::string_view taken = rest.substr(0, rest.find_first_of(ends));
  rest.remove_prefix(taken.size());
  return taken;
}

}  // namespace

Field::Field(const xtypes::Type& root, std::string_view path) : root_{&root.resolved()}, type_{root_} {
  std::string_view rest = path;
  enter_member(take_until(rest, ".[]"));
  while (!rest.empty()) {
    const char mark = rest.front();
    rest.remove_prefix(1);
    const std::string_view part = take_until(rest, ".[]");
    const bool is_index = mark == '[' && rest.starts_with(']');
    if (mark != '.' && !is_index)
      throw Mistake{rtps::quote(path) + " is not the path of a member; write one such as corners[2].x"};
    rest.remove_prefix(is_index ? 1 : 0);
    is_index ? enter_element(part) : enter_member(part);
  }
  const bool is_number = scalar_size(*type_) != 0 && !is_declared_as(*type_, Declaration::Kind::bitset) &&
                         !is_primitive(*type_, Primitive::float128) &&
                         !is_primitive(*type_, Primitive::char16);
  if (!is_number && !is_text()) {
    throw Mistake{fmt::format("{} has the type {}; compare a number, a boolean, an enum, a char or a string",
                              rtps::quote(path), spell(*type_))};
  }
}

void Field::enter_member(std::string_view name) {
  const bool is_aggregate = type_->declaration != nullptr && scalar_size(*type_) == 0;
  const std::vector<const Member*> members =
      is_aggregate ? type_->declaration->all_members() : std::vector<const Member*>{};
  const auto found = std::ranges::find(members, name, &Member::name);
  if (found == members.end()) {
    throw Mistake{fmt::format("{} has no member {}; check its spelling, or put a text in single quotes",
                              spell(*type_), rtps::quote(name))};
  }
  steps_.push_back(static_cast<std::size_t>(found - members.begin()));
  may_be_replaced_ = may_be_replaced_ || (*found)->try_construct != cdr::TryConstruct::discard ||
                     type_->declaration->discriminator_try_construct != cdr::TryConstruct::discard;
  type_ = &(*found)->type.resolved();
}

void Field::enter_element(std::string_view digits) {
  if (type_->kind != Kind::array && type_->kind != Kind::sequence)
    throw Mistake{fmt::format("{} is not an array or a sequence; remove the index", spell(*type_))};
  std::uint32_t index = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), index);
  if (error != std::errc{} || end != digits.data() + digits.size() ||
      (type_->bound != 0 && index >= type_->bound)) {
    throw Mistake{fmt::format("{} has no element {}; give a number within its size, counting from 0",
                              spell(*type_), rtps::quote(digits))};
  }
  steps_.push_back(index);
  may_be_replaced_ = may_be_replaced_ || type_->element_try_construct != cdr::TryConstruct::discard;
  type_ = &type_->arguments.front().resolved();
}

bool Field::is_text() const { return type_->kind == Kind::string || is_primitive(*type_, Primitive::char8); }

std::optional<Scalar> Field::read(cdr::Bytes payload) const {
  // Structs count as levels here too, so this is more than a decoder allows by default.
  static constexpr cdr::DecodeLimits limits{.max_depth = 250};
  Decoder in{payload, extensibility_of(*root_), limits};
  Cursor cursor{in};
  const xtypes::Type* type = root_;
  for (const std::size_t index : steps_) {
    if (!cursor.enter(*type, index)) return in.ok() ? std::optional<Scalar>{Absent{}} : std::nullopt;
    type =
        &(type->declaration != nullptr ? type->declaration->member_at(index).type : type->arguments.front())
             .resolved();
  }
  const Scalar value = cursor.read(*type);
  return in.ok() ? std::optional{value} : std::nullopt;
}

}  // namespace wirecall::filter
