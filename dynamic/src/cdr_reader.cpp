#include "cdr.hpp"
#include "text.hpp"

namespace wirecall::detail {
namespace {

/// The fewest bytes that a value takes, as far as its first part tells.
std::size_t leading_size(const xtypes::Type& type) {
  if (const std::size_t size = scalar_size(type); size != 0) return size;
  if (type.kind == xtypes::Type::Kind::array) return leading_size(innermost(type));
  if (type.declaration == nullptr) return 4;
  if (!type.is_struct() || type.declaration->extensibility == Extensibility::mutable_) return 1;
  if (type.declaration->member_count() == 0) return 0;
  const xtypes::Member& first = type.declaration->member_at(0);
  return first.is_optional || first.is_external
             ? 1
             : std::min<std::size_t>(leading_size(first.type.resolved()), 4);
}

class CdrReader {
  using Kind = xtypes::Type::Kind;
  using Decoder = cdr::detail::Decoder;
  using DecodeError = cdr::DecodeError;

 public:
  explicit CdrReader(Decoder& in) : in_{in} {}

  /// `is_whole`: nothing follows it in its payload or member.
  void read(const Place& value, bool is_whole) {
    const xtypes::Type& type = value.type();
    if (scalar_size(type) != 0) {
      read_scalar(value);
      if (in_.ok() && !value.is_in_range()) in_.reject(DecodeError::bound_exceeded);
      return;
    }
    const xtypes::Member* const member = value.member();
    const cdr::detail::MemberInfo info{.has_long_characters = type.has_long_characters,
                                       .try_construct = value.try_construct(),
                                       .bounds = {type.bound}};
    if (type.declaration == nullptr && type.arguments.empty()) return read_string(value, {&info});

    const bool descends =
        type.kind == Kind::sequence || type.kind == Kind::map || (member != nullptr && member->is_external);
    if (descends) in_.descend();
    if (++depth_ > Depth::most) in_.fail(DecodeError::too_deep);
    if (in_.ok())
      type.declaration == nullptr ? read_collection(value, {&info})
      : type.is_struct()          ? read_struct(value, is_whole)
                                  : read_union(value);
    --depth_;
    if (descends) in_.ascend();
  }

  /// False if the union has not taken it.
  bool read_discriminator(const Place& value, Extensibility framing) {
    const xtypes::Declaration& type = *value.type().declaration;
    Cell cell;
    const Place discriminator{type.type, &cell};
    in_.claim_memory(sizeof(Cell));
    if (!in_.attempt([&] { read_scalar(discriminator); })) {
      if (type.discriminator_try_construct != TryConstruct::use_default || !in_.can_skip_branch(framing))
        in_.reject_union(framing, DecodeError::unknown_enumerator);
      return false;
    }
    if (in_.ok()) value.set_discriminator(discriminator.integer().wrapped());
    return in_.ok();
  }

 private:
  std::uint64_t read_bits(std::size_t size) {
    return size == 1   ? in_.get<std::uint8_t>()
           : size == 2 ? in_.get<std::uint16_t>()
           : size == 4 ? in_.get<std::uint32_t>()
                       : in_.get<std::uint64_t>();
  }

  void read_scalar(const Place& value) {
    const xtypes::Type& type = value.type();
    if (scalar_size(type) == 16) return value.set_real(in_.get_long_double());
    if (type.kind == Kind::primitive && type.primitive == xtypes::Primitive::boolean)
      return value.set_bits(in_.get_bool() ? 1 : 0);
    const std::uint64_t bits = read_bits(scalar_size(type));
    if (value.is(xtypes::Declaration::Kind::enumeration) && enumerator_with(type, bits) == nullptr)
      return in_.reject(DecodeError::unknown_enumerator);
    value.set_bits(bits);
  }

  void read_string(const Place& value, cdr::detail::Site site) {
    value.cell().is_set = true;
    if (value.type().kind == Kind::string) return in_.get_string(value.cell().bytes, site);
    std::u16string units;
    in_.get_string(units, site);
    value.cell().bytes = wide_bytes(units);
  }

  void read_collection(const Place& value, cdr::detail::Site site) {
    const xtypes::Type& type = value.type();
    const bool has_length = is_delimited(type);
    const Decoder::Outer outer = has_length ? in_.begin_delimited() : Decoder::Outer{};
    if (type.kind == Kind::array) {
      read_elements(value, type.bound);
    } else {
      const std::size_t count = in_.get_count(site, leading_size(type.arguments.front().resolved()), 0);
      read_elements(value, count);
      if (type.kind == Kind::map && in_.ok() && !value.sort_entries()) in_.reject(DecodeError::duplicate);
      if (in_.ok() && !site.allows(count)) trim(value);
    }
    if (has_length) in_.end_delimited(outer);
  }

  /// False beyond the limit.
  bool make_parts(const Place& value, std::uint64_t count) {
    in_.claim_memory(static_cast<std::size_t>(std::min<std::uint64_t>(count * sizeof(Cell), SIZE_MAX)));
    if (in_.ok()) value.cell() = {{}, std::vector<Cell>(static_cast<std::size_t>(count)), true};
    return in_.ok();
  }

  void read_elements(const Place& value, std::size_t count) {
    const xtypes::Type& type = value.type();
    const xtypes::Type& element = type.arguments.front().resolved();
    const std::size_t size = type.kind == Kind::map ? 0 : scalar_size(element);
    if (size != 0) {
      if (count > in_.remaining() / size) return in_.fail(DecodeError::truncated);
      value.cell() = {std::string(count * size, '\0'), {}, true};
      if (element.kind == Kind::primitive && element.primitive != xtypes::Primitive::boolean && size <= 8 &&
          value.range() == nullptr)
        return in_.get_scalars(value.cell().bytes.data(), count, size);
    } else if (!make_parts(value, std::uint64_t{count} * type.arguments.size())) {
      return;
    }
    for (std::size_t i = 0; i < count * type.arguments.size() && in_.ok(); ++i)
      has_rows(type) ? read_elements(value.part(i), element.bound) : read_member(value.part(i), false);
  }

  /// A member or an element.
  void read_member(const Place& value, bool is_whole) {
    if (value.try_construct() != TryConstruct::use_default) return read(value, is_whole);
    if (!in_.attempt([&] { read(value, is_whole); })) value.replace({});
  }

  void read_in_order(const Place& value) {
    if (!value.member()->is_optional) return read_member(value, false);
    if (in_.is_xcdr2()) return in_.get_bool() ? read_member(value, false) : void();
    Decoder::MemberHeader header{};
    if (!in_.enter_member(header)) return in_.fail(DecodeError::invalid_member_header);
    if (in_.remaining() != 0) read_member(value, true);
    in_.leave(header.outer);
  }

  void read_struct(const Place& value, bool is_whole) {
    const xtypes::Declaration& type = *value.type().declaration;
    if (!make_parts(value, value.size())) return;
    if (type.extensibility == Extensibility::mutable_) return read_mutable(value);
    const bool is_appendable = type.extensibility == Extensibility::appendable;
    const Decoder::Outer outer = is_appendable ? in_.begin_delimited() : Decoder::Outer{};
    for (std::size_t i = 0; i < value.size() && in_.ok(); ++i) {
      const Place part = value.part(i);
      const bool may_be_small = part.member()->is_optional || part.member()->is_external;
      if (is_appendable && (is_whole || in_.is_xcdr2()) &&
          in_.ends_before(may_be_small ? 1 : leading_size(part.type())))
        break;
      read_in_order(part);
    }
    if (is_appendable) in_.end_delimited(outer);
  }

  void read_mutable(const Place& value) {
    const xtypes::Declaration& type = *value.type().declaration;
    std::vector<bool> seen(value.size());
    cdr::detail::MemberReader reader{in_};
    for (std::size_t index = 0; reader.next();) {
      // From the one after the last, since they mostly come in order.
      std::size_t left = seen.size();
      while (left != 0 && type.member_at(index %= seen.size()).id != reader.header().id) --left, ++index;
      if (left == 0) {
        if (reader.header().must_understand) in_.reject(DecodeError::unknown_required_member);
        continue;
      }
      if (seen[index]) in_.fail(DecodeError::duplicate);
      seen[index] = true;
      const Place part = value.part(index++);
      if (!part.member()->is_optional || in_.remaining() != 0 || leading_size(part.type()) == 0)
        read_member(part, true);
    }
    reader.finish();
  }

  void read_union(const Place& value) {
    const Extensibility kind = value.type().declaration->extensibility;
    detail::read_union(in_, value, kind,
                       [&](const Place& branch) { read_member(branch, kind == Extensibility::mutable_); });
  }

  Decoder& in_;
  std::size_t depth_ = 0;
};

}  // namespace

void read_value(cdr::detail::Decoder& in, const Place& value) { CdrReader{in}.read(value, true); }

void read_union(cdr::detail::Decoder& in, const Place& value, Extensibility framing,
                const std::function<void(const Place&)>& read_branch) {
  std::optional<cdr::detail::MemberReader> members;
  if (framing == Extensibility::mutable_) members.emplace(in);
  const auto enter_part = [&] {
    if (members && !members->next()) in.fail(cdr::DecodeError::invalid_member_header);
  };
  const bool is_delimited = framing == Extensibility::appendable;
  const cdr::detail::Decoder::Outer outer =
      is_delimited ? in.begin_delimited() : cdr::detail::Decoder::Outer{};
  enter_part();
  if (CdrReader{in}.read_discriminator(value, framing) && value.branch() != nullptr && read_branch) {
    enter_part();
    read_branch(value.selected());
  }
  if (members) members->finish();
  if (is_delimited) in.end_delimited(outer);
}

cdr::DecodeError decode_payload(cdr::Bytes payload, const Place& value, const cdr::DecodeLimits& limits) {
  value.cell() = {};
  cdr::DecodeError error{};
  if (is_xml_payload(payload)) {
    error = read_xml_payload(payload, value);
  } else {
    cdr::detail::Decoder in{payload, extensibility_of(value.type()), limits};
    read_value(in, value);
    error = in.error();
  }
  if (error != cdr::DecodeError::none) value.cell() = {};
  return error;
}

}  // namespace wirecall::detail
