// IDL for other stacks' compilers, which are stricter than ours. Only the bytes and the names of types
// matter, so members get names that collide with nothing, and everything that has a default somewhere is
// spelled out.

#include <array>
#include <set>

#include "cpp.hpp"
#include "idl/scopes.hpp"

namespace wirecall::idl {
namespace {

using Kind = Declaration::Kind;

std::string scoped(const Declaration& declaration) {
  const Declaration& module = module_of(declaration);
  return module.scope == nullptr ? flat_name(declaration)
                                 : module.scoped_name() + "::" + flat_name(declaration);
}

/// Older compilers have no int8 and uint8, whose bytes are an octet's, and no annotations on elements.
Type with_octets(Type type) {
  type.element_try_construct = TryConstruct::discard;
  type.has_external_elements = false;
  if (type.primitive == Primitive::int8 || type.primitive == Primitive::uint8)
    type.primitive = Primitive::octet;
  for (Type& argument : type.arguments) argument = with_octets(std::move(argument));
  return type;
}

std::string portable(const Type& type) {
  return type.kind == Type::Kind::array ? portable(type.arguments.front()) : spell(with_octets(type), scoped);
}

std::string declarator(const Type& type, std::string name) {
  for (const Type* level = &type; level->kind == Type::Kind::array; level = &level->arguments.front())
    name += fmt::format("[{}]", level->bound);
  return portable(type) + " " + name;
}

std::string label(const Value& value, const Type& type) {
  if (const auto* boolean = std::get_if<bool>(&value)) return *boolean ? "TRUE" : "FALSE";
  const auto* enumerator = std::get_if<Enumerator>(&value);
  if (enumerator == nullptr) return cpp::literal(value, is_bitmask(type) ? Type{} : type);
  const Declaration& module = module_of(*enumerator->enumeration);
  return (module.scope == nullptr ? "" : module.scoped_name() + "::") +
         enumerator->enumeration->members[enumerator->index].name;
}

class IdlWriter {
 public:
  explicit IdlWriter(const Model& model) {
    for (const Declaration& declaration : model.declarations) taken_.insert(lower_case(declaration.name));
  }

  void write(const Declaration& type, bool is_forward) {
    enter(module_of(type));
    const std::string name = flat_name(type);
    const char* keyword = type.kind == Kind::union_ ? "union" : "struct";
    if (is_forward) return out_.line("{} {};", keyword, name);
    if (type.kind == Kind::alias) return out_.line("typedef {};", declarator(type.type, name));
    if (type.kind == Kind::bitset)
      return out_.line("@final struct {} {{\n  {} bits;\n}};", name,
                       portable(Type::of(unsigned_holding(type.bit_bound))));
    if (type.kind == Kind::enumeration || type.kind == Kind::bitmask) return write_enumerated(type);

    constexpr std::array extensibilities{"final", "appendable", "mutable"};
    std::string after;
    for (const Declaration* base : type.bases) {
      // Cyclone's compiler takes the module in a base's name for a second declaration of it.
      after = " : " + (&module_of(*base) == &module_of(type) ? flat_name(*base) : scoped(*base));
    }
    if (type.kind == Kind::union_)
      after =
          fmt::format(" switch ({}{})", type.has_discriminator_key ? "@key " : "",
                      portable(is_bitmask(type.type)
                                   ? Type::of(unsigned_holding(type.type.resolved().declaration->bit_bound))
                                   : type.type));
    out_.line("@{} {} {}{} {{", extensibilities.at(static_cast<std::size_t>(type.extensibility)), keyword,
              name, after);
    // Cyclone's compiler leaves out empty structs. These fill a member with a length, so we skip what it
    // adds.
    const bool fills_member = type.kind == Kind::exception || name.ends_with("_In") || name.ends_with("_Out");
    if (type.members.empty() && type.extensibility == Extensibility::final && fills_member &&
        type.bases.empty())
      out_.line("  octet dummy;");
    // A default branch is accepted everywhere as the last.
    for (const bool is_default : {false, true}) {
      for (const Member& member : type.members) {
        if (member.is_default == is_default) write_member(member, type);
      }
    }
    out_.line("}};");
  }

  std::string finish(const Declaration& outermost) {
    enter(outermost);
    return out_.text;
  }

 private:
  void enter(const Declaration& module) {
    std::vector<const Declaration*> path;
    for (const Declaration* it = &module; it->scope != nullptr; it = it->scope) path.insert(path.begin(), it);
    for (; open_.size() > path.size() || !std::equal(open_.begin(), open_.end(), path.begin());
         open_.pop_back())
      out_.line("}};");
    while (open_.size() < path.size())
      out_.line("module {} {{", open_.emplace_back(path[open_.size()])->name);
  }

  void write_enumerated(const Declaration& type) {
    const bool is_mask = type.kind == Kind::bitmask;
    out_.line("@final {}{} {} {{", type.bit_bound == 32 ? "" : fmt::format("@bit_bound({}) ", type.bit_bound),
              is_mask ? "bitmask" : "enum", flat_name(type));
    out_.line("{}\n}};", join(type.members, ",\n", [&](const Member& member) {
                const bool is_implicit = member.number == &member - type.members.data();
                return fmt::format(
                    "  {}{}",
                    is_implicit ? "" : fmt::format("@{}({}) ", is_mask ? "position" : "value", member.number),
                    member.name);
              }));
  }

  void write_member(const Member& member, const Declaration& owner) {
    std::string before;
    for (const Value& value : member.labels) before += "case " + label(value, owner.type) + ": ";
    if (member.is_default) before += "default: ";
    if (owner.extensibility == Extensibility::mutable_ && owner.kind != Kind::union_)
      before += fmt::format("@id({}) ", *member.id);
    before += fmt::format("{}{}{}{}", member.is_key ? "@key " : "", member.is_optional ? "@optional " : "",
                          member.is_external ? "@external " : "",
                          member.must_understand ? "@must_understand " : "");
    out_.line("  {}{};", before, declarator(member.type, member_name(member.name)));
  }

  /// An underscore in front is no part of the name (IDL 7.2.3.2), but helps only against IDL's keywords.
  std::string member_name(const std::string& name) const {
    if (name.starts_with('_')) return "_" + name;
    if (taken_.contains(lower_case(name)) || cpp::identifier(name) != name) return name + "_";
    return keywords.find(" " + lower_case(name) + " ") != std::string_view::npos ? "_" + name : name;
  }

  static constexpr std::string_view keywords =
      " abstract any attribute bitmask bitset boolean component context custom exception factory fixed home "
      "import in inout"
      " interface local map module native object octet oneway out port provides raises readonly sequence "
      "string supports uses wchar ";

  Output out_;
  std::vector<const Declaration*> open_;
  /// In lower case, which is how they compare names.
  std::set<std::string> taken_;
};

}  // namespace

std::string generate_idl(const Model& model) {
  IdlWriter writer{model};
  const auto is_type = [](const Declaration& it) {
    return it.kind != Kind::constant && it.kind != Kind::interface && !is_in_annotation(it);
  };
  for (const Model::Entry& entry : entries_in_use(model)) {
    if (is_type(*entry.declaration)) writer.write(*entry.declaration, entry.is_forward);
  }
  return writer.finish(model.declarations.front());
}

}  // namespace wirecall::idl
