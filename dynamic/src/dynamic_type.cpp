#include <fmt/core.h>

#include <wirecall/cdr/detail/name_hash.hpp>
#include <wirecall/dynamic/detail/access.hpp>
#include <wirecall/rtps/detail/log.hpp>
#include <wirecall/xtypes/detail/assignability.hpp>
#include <wirecall/xtypes/detail/validity.hpp>

#include "idl/forms.hpp"
#include "idl/implied.hpp"

namespace wirecall {
namespace {

using detail::DynamicAccess;
using xtypes::Declaration;

/// A type that is made of others, and keeps them in being.
class Composition {
 public:
  const xtypes::Type& use(const DynamicType& part) {
    return *owner_->parts.emplace_back(DynamicAccess::model(part));
  }

  Declaration& declare(Declaration::Kind kind, std::string_view name) {
    for (std::size_t start = 0, end = 0; end != std::string_view::npos; start = end + 2) {
      end = name.find("::", start);
      require_name(name.substr(start, end - start), name);
    }
    return owner_->model.add(kind, name);
  }

  static void require_name(std::string_view part, std::string_view name) {
    if (name.size() > 250 || !xtypes::is_identifier(part))
      throw dds::core::InvalidArgumentError{rtps::quote(name) +
                                            " is no name; use up to 250 letters, digits and underscores"};
  }

  DynamicType finish(xtypes::Type type) try {
    xtypes::check_structure(type);
    if (type.declaration != nullptr) xtypes::check_rules(*type.declaration);
    owner_->type = std::move(type);
    return DynamicAccess::type({owner_, &owner_->type});
  } catch (const xtypes::InvalidType& error) {
    throw dds::core::InvalidArgumentError{error.what()};
  }

 private:
  struct Owner {
    xtypes::Model model;
    std::vector<xtypes::SharedType> parts;
    xtypes::Type type;
  };

  std::shared_ptr<Owner> owner_ = std::make_shared<Owner>();
};

DynamicType collection_of(xtypes::Type::Kind kind, std::uint32_t bound,
                          std::initializer_list<DynamicType> arguments) {
  Composition made;
  xtypes::Type type{.kind = kind, .bound = bound};
  for (const DynamicType& argument : arguments) type.arguments.push_back(made.use(argument));
  return made.finish(std::move(type));
}

/// `part` lies within what `whole` keeps in being, or is copied.
DynamicType part_of(const DynamicType& whole, const xtypes::Type& part) {
  const auto both =
      std::make_shared<std::pair<xtypes::SharedType, xtypes::Type>>(DynamicAccess::model(whole), part);
  return DynamicAccess::type({both, &both->second});
}

[[noreturn]] void lacks(const DynamicType& type, std::string_view what) {
  throw dds::core::InvalidArgumentError{
      fmt::format("the type {} has no {}; ask for its kind first", type.name(), what)};
}

const Declaration& declaration_of(const DynamicType& type) {
  const Declaration* const declaration = DynamicAccess::model(type)->resolved().declaration;
  if (declaration == nullptr) lacks(type, "members");
  return *declaration;
}

Annotations as_literals(const xtypes::Annotations& annotations) {
  Annotations literals;
  for (const auto& [name, values] : annotations) {
    auto& own = literals[name];
    for (const auto& [member, value] : values) own[member] = idl::idl_literal(value);
  }
  return literals;
}

/// Gives the member what it does not say, from the one before it.
void number_member(xtypes::Member& member, const DynamicMember& given, const Declaration& owner) {
  const std::size_t count = owner.member_count();
  const xtypes::Member* const previous = count == 0 ? nullptr : &owner.member_at(count - 1);
  if (owner.kind <= Declaration::Kind::bitset) {
    member.number =
        given.value.value_or(previous == nullptr ? 0 : previous->number + std::max(previous->width, 1U));
    if (owner.kind == Declaration::Kind::bitset) member.width = given.width;
    return;
  }
  const std::uint32_t next =
      previous != nullptr
          ? *previous->id + 1
          : cdr::detail::first_member_id(owner.kind == Declaration::Kind::union_, owner.extensibility);
  member.id = given.id.value_or(owner.has_hashed_ids ? cdr::detail::hashed_member_id(given.name) : next);
}

void add_member(Declaration& owner, const DynamicMember& given, Composition& made) {
  Composition::require_name(given.name, given.name);
  const auto refuse = [&](std::string_view why) {
    throw dds::core::InvalidArgumentError{fmt::format("{}.{} {}", owner.scoped_name(), given.name, why)};
  };
  const TypeKind kind = given.type.kind();
  if (!given.annotations.empty())
    refuse("has annotations, which only a type that is loaded can have; remove them");
  if (given.try_construct == TryConstruct::trim &&
      (kind < TypeKind::string || kind > TypeKind::map || kind == TypeKind::array))
    refuse("is no string, sequence or map, and cannot be trimmed; use TryConstruct::use_default");
  const bool is_union = owner.kind == Declaration::Kind::union_;
  if (!is_union &&
      (!given.labels.empty() || (given.is_default && owner.kind != Declaration::Kind::enumeration)))
    refuse("is no branch of a union; give it no labels");

  xtypes::Member member{.name = given.name,
                        .type = made.use(given.type),
                        .is_key = given.key,
                        .is_optional = given.optional,
                        .is_external = given.external,
                        .must_understand = given.must_understand,
                        .try_construct = given.try_construct,
                        .is_default = given.is_default};
  number_member(member, given, owner);
  for (const std::int64_t label : given.labels) {
    const auto value = xtypes::label_with(label, owner.type);
    if (!value || xtypes::number_of(*value) != label)
      refuse(fmt::format("has the label {}, which its discriminator cannot have; change it", label));
    member.labels.push_back(*value);
  }
  owner.members.push_back(std::move(member));
}

DynamicType load_with(const std::string& path, std::string_view name, const LoadOptions& options,
                      decltype(idl::Options::read) read) try {
  xtypes::Model model = idl::load(
      path, {options.include_dirs, options.defines, options.default_extensibility, std::move(read)});
  idl::add_implied_types(model, options.mapping);
  std::string known;
  for (const xtypes::Model::Entry& entry : model.order) {
    const Declaration& it = *entry.declaration;
    if (it.kind < Declaration::Kind::alias || it.kind > Declaration::Kind::union_ || entry.is_forward)
      continue;
    if (it.scoped_name() == name.substr(name.starts_with("::") ? 2 : 0)) {
      xtypes::check_structure(xtypes::Type::of(it));
      return DynamicAccess::type(share(std::move(model), xtypes::Type::of(it)));
    }
    if (!it.is_builtin && known.size() < 400)
      known.append(known.empty() ? "" : ", ").append(it.scoped_name());
  }
  throw dds::core::InvalidArgumentError{fmt::format(
      "{} has no type {}; {}", idl::printable(path), rtps::quote(name),
      known.empty() ? "it has none at all" : "it has " + known + (known.size() < 400 ? "" : ", and so on"))};
} catch (const idl::Error& error) {
  throw dds::core::InvalidArgumentError{error.what()};
} catch (const xtypes::InvalidType& error) {
  throw dds::core::InvalidArgumentError{error.what()};
}

}  // namespace

// `TypeKind` lists the primitives and then the other kinds without a name, each in the model's order.
static_assert(static_cast<int>(TypeKind::float128) == static_cast<int>(xtypes::Primitive::float128));
static_assert(static_cast<int>(TypeKind::map) - static_cast<int>(TypeKind::float128) ==
              static_cast<int>(xtypes::Type::Kind::map));

DynamicType::DynamicType(TypeKind kind) {
  if (kind > TypeKind::wide_string)
    throw dds::core::InvalidArgumentError{
        "this kind of type is made of others; use the function of DynamicType for it"};
  type_ = std::make_shared<xtypes::Type>(
      kind < TypeKind::string ? xtypes::Type::of(static_cast<xtypes::Primitive>(kind))
                              : xtypes::Type{kind == TypeKind::string ? xtypes::Type::Kind::string
                                                                      : xtypes::Type::Kind::wide_string});
}

DynamicType DynamicType::load(const std::string& path, std::string_view name, const LoadOptions& options) {
  return load_with(path, name, options, &idl::read_file);
}

DynamicType DynamicType::parse(std::string_view text, TypeForm form, std::string_view name,
                               const LoadOptions& options) {
  const std::string own_path =
      std::array{"text.idl", "text.xml", "text.xsd"}.at(static_cast<std::size_t>(form));
  return load_with(own_path, name, options, [&](const std::string& path) {
    return path == own_path ? std::optional{std::string{text}} : std::nullopt;
  });
}

DynamicType DynamicType::string(std::uint32_t bound) {
  return collection_of(xtypes::Type::Kind::string, bound, {});
}
DynamicType DynamicType::wide_string(std::uint32_t bound) {
  return collection_of(xtypes::Type::Kind::wide_string, bound, {});
}
DynamicType DynamicType::sequence(const DynamicType& element, std::uint32_t bound) {
  return collection_of(xtypes::Type::Kind::sequence, bound, {element});
}
DynamicType DynamicType::array(const DynamicType& element, std::uint32_t length) {
  return collection_of(xtypes::Type::Kind::array, length, {element});
}
DynamicType DynamicType::map(const DynamicType& key, const DynamicType& value, std::uint32_t bound) {
  return collection_of(xtypes::Type::Kind::map, bound, {key, value});
}

DynamicType DynamicType::alias(std::string_view name, const DynamicType& type) {
  Composition made;
  Declaration& declaration = made.declare(Declaration::Kind::alias, name);
  declaration.type = made.use(type);
  return made.finish(xtypes::Type::of(declaration));
}

DynamicType DynamicType::define(TypeKind kind, std::string_view name,
                                const std::vector<DynamicMember>& members, const TypeOptions& options) {
  using enum Declaration::Kind;
  const auto refuse = [&](std::string_view why) {
    throw dds::core::InvalidArgumentError{fmt::format("{} {}", rtps::quote(name), why)};
  };
  if (kind < TypeKind::enumeration)
    refuse("is of a kind that has no members; use the function of DynamicType for it");
  if (!options.annotations.empty())
    refuse("has annotations, which only a type that is loaded can have; remove them");
  if (options.base && kind != TypeKind::structure) refuse("is no struct, and can have no base; remove it");
  if (kind == TypeKind::union_ && options.discriminator.kind() >= TypeKind::float32 &&
      options.discriminator.kind() != TypeKind::enumeration &&
      options.discriminator.kind() != TypeKind::bitmask)
    refuse("must switch on an integer, a character, a boolean, an enum or a bitmask");

  Composition made;
  Declaration& declaration =
      made.declare(std::array{enumeration, bitmask, bitset, Declaration::Kind::structure, union_}.at(
                       static_cast<std::size_t>(kind) - static_cast<std::size_t>(TypeKind::enumeration)),
                   name);
  declaration.extensibility = options.extensibility;
  declaration.has_hashed_ids = options.hashed_ids;
  declaration.bit_bound = options.bit_bound;
  if (kind == TypeKind::union_) declaration.type = made.use(options.discriminator);
  if (options.base) {
    if (!made.use(*options.base).is_struct()) refuse("has a base that is no struct; name another");
    declaration.bases = {&declaration_of(*options.base)};
  }
  for (const DynamicMember& member : members) add_member(declaration, member, made);
  return made.finish(xtypes::Type::of(declaration));
}

DynamicType DynamicType::structure(std::string_view name, const std::vector<DynamicMember>& members) {
  return define(TypeKind::structure, name, members, {});
}

TypeKind DynamicType::kind() const {
  const xtypes::Type& type = type_->resolved();
  if (type.kind == xtypes::Type::Kind::primitive) return static_cast<TypeKind>(type.primitive);
  if (type.kind != xtypes::Type::Kind::named)
    return static_cast<TypeKind>(static_cast<int>(TypeKind::float128) + static_cast<int>(type.kind));
  switch (type.declaration->kind) {
    case Declaration::Kind::enumeration: return TypeKind::enumeration;
    case Declaration::Kind::bitmask: return TypeKind::bitmask;
    case Declaration::Kind::bitset: return TypeKind::bitset;
    case Declaration::Kind::union_: return TypeKind::union_;
    default: return TypeKind::structure;
  }
}

std::string DynamicType::name() const { return spell(*type_); }

std::uint32_t DynamicType::bound() const {
  if (kind() < TypeKind::string || kind() > TypeKind::map) lacks(*this, "bound");
  return type_->resolved().bound;
}

DynamicType DynamicType::element_type() const {
  if (type_->resolved().arguments.empty()) lacks(*this, "elements");
  return DynamicType{{type_, &type_->resolved().arguments.back()}};
}

DynamicType DynamicType::key_type() const {
  if (kind() != TypeKind::map) lacks(*this, "keys");
  return DynamicType{{type_, &type_->resolved().arguments.front()}};
}

std::vector<DynamicMember> DynamicType::members() const {
  const Declaration& declaration = declaration_of(*this);
  std::vector<DynamicMember> all;
  for (const xtypes::Member* member : declaration.all_members()) {
    DynamicMember& it = all.emplace_back(DynamicMember{
        member->name, DynamicType{{type_, &member->type}}, member->id, member->is_key, member->is_optional,
        member->is_external, member->must_understand, member->try_construct});
    std::ranges::transform(member->labels, std::back_inserter(it.labels), xtypes::number_of);
    it.is_default = member->is_default;
    if (declaration.kind <= Declaration::Kind::bitset) it.value = member->number;
    it.width = member->width;
    it.annotations = as_literals(member->annotations);
  }
  return all;
}

TypeOptions DynamicType::options() const {
  const Declaration& declaration = declaration_of(*this);
  TypeOptions options{declaration.extensibility,  std::nullopt,
                      declaration.has_hashed_ids, DynamicType{{type_, &declaration.type}},
                      declaration.bit_bound,      as_literals(declaration.annotations)};
  if (kind() == TypeKind::structure && !declaration.bases.empty())
    options.base = part_of(*this, xtypes::Type::of(*declaration.bases.front()));
  return options;
}

// The user's annotations stay behind, since a type does not know where they are declared.
std::string DynamicType::to_text(TypeForm form) const {
  std::vector<xtypes::Model::Entry> entries = xtypes::declarations_for({*type_});
  std::deque<Declaration> plain;
  for (xtypes::Model::Entry& entry : entries) {
    Declaration& copy = plain.emplace_back(*entry.declaration);
    copy.annotations.clear();
    for (xtypes::Member& member : copy.members) member.annotations.clear();
    entry.declaration = &copy;
  }
  return idl::write(entries, static_cast<idl::Form>(form));
}

std::optional<std::string> DynamicType::why_not_assignable_from(const DynamicType& writer,
                                                                const TypeConsistency& policy) const {
  return xtypes::why_unassignable(*type_, *writer.type_, policy);
}

}  // namespace wirecall
