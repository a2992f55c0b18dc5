#include "disclosure.hpp"

#include "../src/parameters.hpp"

namespace wirecall::discovery {
namespace {

TypeAudience audience_of_unnamed(const xtypes::Type& type) {
  using xtypes::Primitive;
  using Kind = xtypes::Type::Kind;
  if (innermost_of(type).has_long_characters) return TypeAudience::nobody;
  const bool is_primitive = type.kind == Kind::primitive;
  if (type.kind == Kind::map || (is_primitive && type.primitive == Primitive::float128))
    return TypeAudience::wirecall;
  constexpr std::array later{Primitive::int8, Primitive::uint8, Primitive::char16};
  if (type.kind == Kind::wide_string || (is_primitive && std::ranges::count(later, type.primitive) != 0))
    return TypeAudience::later_stacks;
  return type.arguments.empty() ? TypeAudience::all : audience_of_unnamed(type.arguments.front());
}

TypeAudience audience_of_named(const xtypes::Declaration& type) {
  using Kind = xtypes::Declaration::Kind;
  const bool is_mutable_union =
      type.kind == Kind::union_ && type.extensibility == cdr::Extensibility::mutable_;
  const bool is_empty = type.kind != Kind::alias && type.member_count() == 0;
  TypeAudience audience = type.kind == Kind::bitset || is_mutable_union || is_empty
                              ? TypeAudience::wirecall
                              : audience_of_unnamed(type.type);
  for (const xtypes::Member& member : type.members)
    audience = std::max(audience, audience_of_unnamed(member.type));
  return audience;
}

}  // namespace

TypeAudience audience_of(const xtypes::Type& type, const std::vector<xtypes::TypeObject>& objects) {
  const auto holds_itself = [](const xtypes::TypeObject& object) { return object.id.component_size != 0; };
  TypeAudience audience =
      std::ranges::any_of(objects, holds_itself) ? TypeAudience::wirecall : TypeAudience::all;
  for (const xtypes::Model::Entry& entry : xtypes::declarations_for({type}))
    audience = std::max(audience, audience_of_named(*entry.declaration));
  return audience;
}

TypeAudience audience_under(std::string_view type_name, TypeAudience of_type) {
  const bool is_of_ros2 = type_name.find("::dds_::") != std::string_view::npos;
  return is_of_ros2 ? std::max(of_type, TypeAudience::wirecall) : of_type;
}

PrivateType private_type_in(rtps::Bytes announcement) {
  PrivateType type;
  auto list = ParameterListReader::encapsulated(announcement);
  while (auto parameter = list.next()) {
    if (parameter->id == pid::type_name) type.name = parameter->value.read_string();
    if (parameter->id == pid::private_type_information) type.information = parameter->value.rest();
  }
  return type;
}

rtps::Buffer made_public(rtps::Bytes announcement, rtps::Bytes information) {
  constexpr std::size_t parameter_header = 4;
  rtps::Buffer copy{announcement};
  ByteWriter{copy, std::endian::little}.overwrite(
      static_cast<std::size_t>(information.data() - announcement.data()) - parameter_header,
      pid::type_information);
  return copy;
}

}  // namespace wirecall::discovery
