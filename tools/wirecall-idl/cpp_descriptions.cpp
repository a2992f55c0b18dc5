// The `describe` function of each type, which says what its C++ definition does not.

#include <array>

#include <wirecall/cdr/detail/name_hash.hpp>

#include "cpp.hpp"

namespace wirecall::idl::cpp {
namespace {

/// Its strings, sequences and maps, outermost first.
void add_levels(const Type& declared, std::vector<const Type*>& levels) {
  const Type& type = declared.resolved();
  if (type.kind != Type::Kind::primitive && type.kind != Type::Kind::named && type.kind != Type::Kind::array)
    levels.push_back(&type);
  for (const Type& argument : type.arguments) add_levels(argument, levels);
}

/// For each level of a type, as `typedefs` in a description wants them.
void add_typedefs(const Type& declared, std::string& names) {
  const Type* type = &declared;
  for (; type != &declared.resolved(); type = &type->declaration->type)
    names.append(type == &declared ? "" : " ").append(type->declaration->scoped_name());
  names += ',';
  for (const Type& argument : type->arguments) add_typedefs(argument, names);
}

/// Nothing if the type has no typedef.
std::string typedefs_call(std::string_view function, const Type& type) {
  std::string names;
  add_typedefs(type, names);
  names.erase(names.find_last_not_of(',') + 1);
  return names.empty() ? "" : fmt::format(".{}({})", function, string_literal(names));
}

bool has_uint8(const Type& type) {
  return type.resolved() == Type::of(Primitive::uint8) ||
         std::ranges::any_of(type.resolved().arguments, has_uint8);
}

std::string name_of(TryConstruct action) {
  return action == TryConstruct::trim ? "wirecall::TryConstruct::trim"
                                      : "wirecall::TryConstruct::use_default";
}

/// The calls that say which values a member may have.
std::string limits_of(const Member& member) {
  std::vector<const Type*> levels;
  add_levels(member.type, levels);
  std::vector<const Type*> bounded = levels;
  while (!bounded.empty() && bounded.back()->bound == 0) bounded.pop_back();
  const auto spell = [](const Type* level) {
    return level->bound == 0 ? "wirecall::unbounded" : std::to_string(level->bound);
  };
  std::string calls = bounded.empty() ? "" : fmt::format(".bound({})", join(bounded, ", ", spell));
  for (std::size_t i = 0; i < levels.size(); ++i) {
    if (levels[i]->element_try_construct != TryConstruct::discard)
      calls += fmt::format(".element_try_construct({}, {})", name_of(levels[i]->element_try_construct), i);
    if (levels[i]->has_external_elements) calls += fmt::format(".external_elements({})", i);
  }
  const Range* const range = range_of(member.type, &member);
  if (range != nullptr && range->min)
    calls += fmt::format(".min({})", literal(*range->min, innermost_of(member.type)));
  if (range != nullptr && range->max)
    calls += fmt::format(".max({})", literal(*range->max, innermost_of(member.type)));
  return calls;
}

/// The calls that say what a member's C++ type does not.
std::string annotations_of(const Member& member, std::uint32_t automatic_id) {
  std::string calls = limits_of(member);
  if (member.hashid) {
    calls += fmt::format(".hashed_id({})", member.hashid->empty() ? "" : string_literal(*member.hashid));
  } else if (member.id != automatic_id) {
    calls += fmt::format(".id({})", *member.id);
  }
  if (innermost_of(member.type).has_long_characters) calls += ".long_characters()";
  if (member.is_key) calls += ".key()";
  if (member.must_understand) calls += ".must_understand()";
  if (member.try_construct != TryConstruct::discard)
    calls += fmt::format(".try_construct({})", name_of(member.try_construct));
  return calls + typedefs_call("typedefs", member.type) + (has_uint8(member.type) ? ".uint8()" : "");
}

/// For an enum or a bitmask.
std::string annotations_of(const Declaration& type, unsigned usual_bits) {
  return fmt::format("{}{}",
                     type.bit_bound == usual_bits ? "" : fmt::format(".bit_bound({})", type.bit_bound),
                     type.extensibility == Extensibility::final ? "" : ".appendable()");
}

std::string annotations_of_aggregate(const Declaration& type) {
  constexpr std::array extensibilities{"", ".appendable()", ".mutable_()"};
  std::string calls = extensibilities.at(static_cast<std::size_t>(type.extensibility));
  if (type.has_hashed_ids) calls += ".hashed_ids()";
  if (type.is_nested) calls += ".nested()";
  if (type.has_discriminator_key) calls += ".discriminator_key()";
  if (type.discriminator_try_construct == TryConstruct::use_default) calls += ".discriminator_use_default()";
  std::vector<std::string> allowed;
  for (std::int16_t number = 0; const char* name : {"xcdr1", "xml", "xcdr2"}) {
    if (type.representations.allows(cdr::Representation{number++}))
      allowed.push_back(fmt::format("wirecall::cdr::Representation::{}", name));
  }
  if (type.representations.bits != 0)
    calls += fmt::format(".representations({})", join(allowed, ", ", std::identity{}));
  return calls + typedefs_call("discriminator_typedefs", type.type);
}

std::string described_name(const Unit& unit, const Declaration& type) {
  return defined_name(unit, type) + (unit.lazy.contains(&type) ? "<wirecall_When>" : "");
}

/// `call` is the start of the function call, and `parts` its further arguments.
void write_description(Unit& unit, const Declaration& type, std::string_view call,
                       const std::vector<std::string>& parts, std::string_view after) {
  Output& out = unit.header;
  if (unit.lazy.contains(&type)) out.line("template <class wirecall_When>");
  out.line("constexpr auto describe(wirecall::Type<{}>) {{", described_name(unit, type));
  std::string arguments;
  for (const std::string& part : parts) arguments += (parts.size() == 1 ? ", " : ",\n      ") + part;
  out.line("  return wirecall::{}({}{}){};\n}}", call, string_literal(type.scoped_name()), arguments, after);
}

/// `start(member)` is each member's description without its annotations.
template <class Start>
void describe_aggregate(Unit& unit, const Declaration& type, std::string_view call,
                        std::vector<std::string> parts, Start&& start) {
  const std::vector<const Member*> all = type.all_members();
  const std::uint32_t first_id =
      cdr::detail::first_member_id(type.kind == Declaration::Kind::union_, type.extensibility);
  for (std::size_t i = all.size() - type.members.size(); i < all.size(); ++i) {
    const std::uint32_t next = i == 0 ? first_id : *all[i - 1]->id + 1;
    const std::uint32_t hashed = cdr::detail::hashed_member_id(all[i]->name);
    parts.push_back(start(*all[i]) + annotations_of(*all[i], type.has_hashed_ids ? hashed : next));
  }
  write_description(unit, type, call, parts, annotations_of_aggregate(type));
}

}  // namespace

void describe_struct(Unit& unit, const Declaration& type) {
  std::vector<std::string> parts;
  if (!type.bases.empty())
    parts.push_back(fmt::format("wirecall::extends<{}>", qualified_name(*type.bases.front())));
  describe_aggregate(unit, type, "structure", parts, [&](const Member& member) {
    return fmt::format("wirecall::member({}, &{}::{})", string_literal(member.name),
                       described_name(unit, type), member_name(member.name, type));
  });
}

void describe_union(Unit& unit, const Declaration& type) {
  const Type labels_type = is_bitmask(type.type) ? Type::of(Primitive::uint64) : type.type;
  describe_aggregate(unit, type, "union_", {fmt::format("&{0}::_d, &{0}::_v", described_name(unit, type))},
                     [&](const Member& branch) {
                       std::string labels;
                       for (const Value& label : branch.labels) labels += ", " + literal(label, labels_type);
                       return fmt::format("wirecall::{}branch({}{})", branch.is_default ? "default_" : "",
                                          string_literal(branch.name), labels);
                     });
}

void describe_enum(Unit& unit, const Declaration& type) {
  const auto qualified = [&](const Member& it) { return local_name(type) + "::" + identifier(it.name); };
  std::vector<std::string> parts;
  parts.reserve(type.members.size());
  for (const Member& member : type.members)
    parts.push_back(
        fmt::format("wirecall::enumerator({}, {})", string_literal(member.name), qualified(member)));
  std::string after = annotations_of(type, 32);
  if (const std::size_t index = type.default_index(); index != 0)
    after += fmt::format(".default_literal({})", qualified(type.members[index]));
  write_description(unit, type, "enumeration", parts, after);
}

void describe_bits(Unit& unit, const Declaration& type) {
  const bool is_mask = type.kind == Declaration::Kind::bitmask;
  std::vector<std::string> parts{fmt::format("&{}::bits", local_name(type))};
  for (const Member* member : type.all_members()) {
    parts.push_back(is_mask
                        ? fmt::format("wirecall::flag({}, {})", string_literal(member->name), member->number)
                        : fmt::format("wirecall::bitfield<{}>({}, {}, {})", type_name(*member),
                                      string_literal(member->name), member->number, member->width));
  }
  write_description(unit, type, is_mask ? "bitmask" : "bitset", parts,
                    annotations_of(type, bits_of(unsigned_holding(type.bit_bound))));
}

}  // namespace wirecall::idl::cpp
