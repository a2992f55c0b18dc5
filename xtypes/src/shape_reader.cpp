#include <wirecall/xtypes/detail/shape_reader.hpp>

namespace wirecall::xtypes {

namespace {

std::optional<Value> limit_of(cdr::detail::Limit::Kind kind, cdr::detail::Limit limit, const Type& type) {
  if (kind == cdr::detail::Limit::Kind::none) return std::nullopt;
  if (kind == cdr::detail::Limit::Kind::integer)
    return label_with(limit.as<std::int64_t>(), innermost_of(type));
  return innermost_of(type).primitive == Primitive::float32 ? limit.as<float>() : limit.as<double>();
}

}  // namespace

Member ShapeReader::member(const Shape& shape, const cdr::detail::MemberInfo& info) {
  Member member{.name = std::string{info.name},
                .id = info.id,
                .is_key = info.is_key,
                .must_understand = info.must_understand,
                .try_construct = info.try_construct};
  if (info.id_source == cdr::detail::MemberInfo::IdSource::hashed) member.hashid = info.hashed_name;
  const Shape* held = &shape;
  for (; held->kind == Shape::Kind::optional || held->kind == Shape::Kind::external;
       held = held->parts.front())
    (held->kind == Shape::Kind::optional ? member.is_optional : member.is_external) = true;
  Notes notes{info, info.typedefs};
  member.type = type(*held, notes);
  member.range = {limit_of(info.min_kind, info.min, member.type),
                  limit_of(info.max_kind, info.max, member.type)};
  return member;
}

Type ShapeReader::type(const Shape& shape, Notes& notes) {
  using enum Shape::Kind;
  if (shape.kind == optional || shape.kind == external) return type(*shape.parts.front(), notes);
  const std::string_view typedefs = notes.typedefs.substr(0, notes.typedefs.find(','));
  notes.typedefs.remove_prefix(std::min(typedefs.size() + 1, notes.typedefs.size()));
  if (shape.kind == primitive) {
    const bool is_uint8 = notes.info.is_uint8 && shape.primitive == Primitive::octet;
    return behind(typedefs, Type::of(is_uint8 ? Primitive::uint8 : shape.primitive));
  }
  if (shape.kind > map) return behind(typedefs, Type::of(declare(shape)));

  // The two enums begin alike.
  Type result{.kind = static_cast<Type::Kind>(shape.kind), .bound = shape.size};
  result.has_long_characters = shape.kind == wide_string && notes.info.has_long_characters;
  if (shape.kind != array && notes.level < notes.info.bounds.size()) {
    result.bound = notes.info.bounds.at(notes.level);
    result.element_try_construct = notes.info.element_try_construct(notes.level);
    result.has_external_elements = (notes.info.external_elements >> notes.level & 1U) != 0;
    ++notes.level;
  }
  for (const Shape* part : shape.parts) result.arguments.push_back(type(*part, notes));
  return behind(typedefs, std::move(result));
}

Type ShapeReader::behind(std::string_view typedefs, Type type) {
  while (!typedefs.empty()) {
    const std::string_view name = typedefs.substr(typedefs.rfind(' ') + 1);
    typedefs.remove_suffix(std::min(name.size() + 1, typedefs.size()));
    const auto [first, end] = aliases_.equal_range(name);
    auto known = std::find_if(first, end, [&](const auto& entry) { return entry.second->type == type; });
    if (known == end) {
      Declaration& alias = model_.add(Declaration::Kind::alias, name);
      alias.type = type;
      known = aliases_.emplace(name, &alias);
    }
    type = Type::of(*known->second);
  }
  return type;
}

const Declaration& ShapeReader::declare(const Shape& shape) {
  using Kind = Declaration::Kind;
  if (const auto known = declared_.find(&shape); known != declared_.end()) return *known->second;
  constexpr std::array kinds{Kind::enumeration, Kind::bitmask, Kind::bitset, Kind::structure, Kind::union_};
  Declaration& declaration = model_.add(
      kinds.at(static_cast<std::size_t>(shape.kind) - static_cast<std::size_t>(Shape::Kind::enumeration)),
      shape.name);
  declared_.emplace(&shape, &declaration);
  declaration.extensibility = shape.extensibility;
  declaration.has_hashed_ids = shape.has_hashed_ids;
  declaration.is_nested = shape.is_nested;
  declaration.has_discriminator_key = shape.has_discriminator_key;
  if (shape.has_discriminator_fallback) declaration.discriminator_try_construct = TryConstruct::use_default;
  declaration.representations = shape.representations;
  if (shape.size != 0) declaration.bit_bound = shape.size;

  for (const Shape::Literal& literal : shape.enumerators) {
    declaration.members.push_back(
        {.name = std::string{literal.name},
         .is_default = shape.default_index != 0 && declaration.members.size() == shape.default_index,
         .number = static_cast<std::int32_t>(literal.number)});
  }
  for (const cdr::detail::BitField& field : shape.fields) {
    Member& member =
        declaration.members.emplace_back(Member{.name = std::string{field.name}, .number = field.position});
    if (shape.kind == Shape::Kind::bitmask) continue;
    member.width = field.width;
    member.type = Type::of(field.value_bits == 0 ? Primitive::boolean
                                                 : integer_holding(field.value_bits, field.is_signed));
  }
  add_members(declaration, shape);
  return declaration;
}

void ShapeReader::add_members(Declaration& declaration, const Shape& shape) {
  std::size_t inherited = 0;
  if (shape.kind == Shape::Kind::union_) {
    declaration.type = member(*shape.head, {.typedefs = shape.head_typedefs}).type;
  } else if (shape.head != nullptr) {
    declaration.bases = {&declare(*shape.head)};
    inherited = shape.head->members.size();
  }
  declaration.members.reserve(shape.members.size() - inherited);
  for (std::size_t i = inherited; i < shape.members.size(); ++i)
    declaration.members.push_back(member(*shape.parts[i], shape.members[i]));
  for (const cdr::detail::Label& label : shape.labels) {
    if (const auto value = label_with(label.value, declaration.type))
      declaration.members[label.branch].labels.push_back(*value);
  }
  if (shape.has_default) declaration.members[shape.default_index].is_default = true;
}

SharedType model_of(const Shape& shape) {
  Model model;
  Type type = ShapeReader{model}.member(shape, {}).type;
  return share(std::move(model), std::move(type));
}

}  // namespace wirecall::xtypes
