#include "cdr.hpp"
#include "text.hpp"

namespace wirecall::detail {
namespace {

class CdrWriter {
  using Kind = xtypes::Type::Kind;
  using LengthCode = cdr::detail::LengthCode;

 public:
  explicit CdrWriter(cdr::detail::Encoder& out) : out_{out} {}

  void write(const Place& value) {
    const xtypes::Type& type = value.type();
    if (const std::size_t size = scalar_size(type); size != 0)
      return size == 16 ? out_.put_long_double(value.real()) : write_bits(value.bits(), size);
    if (type.kind == Kind::string) return out_.put_string(value.bytes(), unbounded_site);
    if (type.kind == Kind::wide_string) {
      const cdr::detail::MemberInfo info{.has_long_characters = type.has_long_characters};
      return out_.put_string(wide_units(value.bytes()), {&info});
    }

    const Depth depth{depth_};
    const Extensibility kind = extensibility_of(type);
    const bool has_length = type.declaration != nullptr ? kind != Extensibility::final : is_delimited(type);
    const std::size_t start = has_length ? out_.begin_delimited() : 0;
    if (type.kind == Kind::sequence || type.kind == Kind::map) out_.put_count(value.size(), unbounded_site);
    if (type.declaration == nullptr) {
      write_elements(value);
    } else if (type.is_struct()) {
      for (std::size_t i = 0; i < value.size(); ++i) write_member(value.part(i), kind);
    } else {
      write_union(value, kind);
    }
    if (has_length) kind == Extensibility::mutable_ ? out_.end_mutable(start) : out_.end_delimited(start);
  }

 private:
  // A dynamic value is kept within its bounds.
  static constexpr cdr::detail::MemberInfo no_info{};
  static constexpr cdr::detail::Site unbounded_site{&no_info};

  void write_bits(std::uint64_t bits, std::size_t size) {
    if (size == 1) return out_.put(static_cast<std::uint8_t>(bits));
    if (size == 2) return out_.put(static_cast<std::uint16_t>(bits));
    size == 4 ? out_.put(static_cast<std::uint32_t>(bits)) : out_.put(bits);
  }

  void write_elements(const Place& collection) {
    const xtypes::Type& type = collection.type();
    const xtypes::Type& element = type.arguments.front().resolved();
    if (const std::string* bytes = collection.packed(); bytes != nullptr && scalar_size(element) <= 8)
      return out_.put_scalars(bytes->data(), collection.size(), scalar_size(element));
    for (std::size_t i = 0; i < collection.size() * type.arguments.size(); ++i)
      has_rows(type) ? write_elements(collection.part(i)) : write(collection.part(i));
  }

  void write_member(const Place& value, Extensibility owner) {
    const xtypes::Member& member = *value.member();
    if (owner == Extensibility::mutable_ ? !value.is_present() : !member.is_optional || out_.is_xcdr2()) {
      if (owner != Extensibility::mutable_ && member.is_optional) out_.put(std::uint8_t{value.is_present()});
      if (value.is_present()) write(value);
      return;
    }
    const cdr::detail::MemberInfo info{
        .id = *member.id, .is_key = member.is_key, .must_understand = member.must_understand};
    const auto open =
        out_.begin_member(info, member.is_external ? LengthCode::separate : length_code(value.type()));
    if (value.is_present()) write(value);
    out_.end_member(open);
  }

  void write_union(const Place& value, Extensibility kind) {
    write_discriminator(out_, value, kind, value.type().declaration->has_discriminator_key);
    if (value.branch() != nullptr) write_member(value.selected(), kind);
  }

  cdr::detail::Encoder& out_;
  std::size_t depth_ = 0;
};

}  // namespace

void write_value(cdr::detail::Encoder& out, const Place& value) { CdrWriter{out}.write(value); }

void write_discriminator(cdr::detail::Encoder& out, const Place& value, Extensibility framing,
                         bool is_marked_as_key) {
  const xtypes::Declaration& type = *value.type().declaration;
  const cdr::detail::MemberInfo info{.is_key = is_marked_as_key};
  std::optional<cdr::detail::Encoder::OpenMember> open;
  if (framing == Extensibility::mutable_) open = out.begin_member(info, length_code(type.type.resolved()));
  Cell cell;
  write_value(out, discriminator_of(value, cell));
  if (open) out.end_member(*open);
}

cdr::detail::LengthCode length_code(const xtypes::Type& type) {
  using cdr::detail::LengthCode;
  if (const std::size_t size = scalar_size(type); size != 0) return cdr::detail::length_code_for(size);
  if (type.declaration != nullptr || type.has_long_characters) return LengthCode::separate;
  if (type.arguments.empty() || is_delimited(type)) return LengthCode::counted_1;
  const std::size_t size =
      type.kind == xtypes::Type::Kind::sequence ? scalar_size(type.arguments.front().resolved()) : 0;
  return size == 1   ? LengthCode::counted_1
         : size == 4 ? LengthCode::counted_4
         : size == 8 ? LengthCode::counted_8
                     : LengthCode::separate;
}

cdr::Buffer encode_payload(const Place& value, cdr::Representation representation, std::endian order) {
  if (representation == cdr::Representation::xml) return xml_payload(value);
  cdr::Buffer payload;
  cdr::detail::Encoder out{payload, representation, order};
  out.begin_payload(extensibility_of(value.type()));
  write_value(out, value);
  out.end_payload();
  return payload;
}

}  // namespace wirecall::detail
