#include "forms.hpp"

#include <array>
#include <ranges>
#include <set>

#include <wirecall/cdr/detail/member_info.hpp>
#include <wirecall/cdr/detail/name_hash.hpp>

#include "annotations.hpp"
#include "source.hpp"

namespace wirecall::idl {
namespace {

constexpr std::array<Mark, 19> all_marks{
    {{"extensibility", "extensibility", Mark::Takes::word},
     {"autoid", "autoid", Mark::Takes::word},
     {"nested", "nested", Mark::Takes::nothing},
     {"bit_bound", "bitBound", Mark::Takes::expression},
     {"id", "id", Mark::Takes::expression},
     {"hashid", "hashid", Mark::Takes::text},
     {"key", "key", Mark::Takes::nothing},
     {"optional", "optional", Mark::Takes::nothing},
     {"external", "external", Mark::Takes::nothing},
     {"must_understand", "mustUnderstand", Mark::Takes::nothing},
     {"try_construct", "tryConstruct", Mark::Takes::word},
     {"default", "default", Mark::Takes::expression},
     {"min", "min", Mark::Takes::expression},
     {"max", "max", Mark::Takes::expression},
     {"data_representation", "dataRepresentation", Mark::Takes::expression},
     {"unit", "unit", Mark::Takes::text},
     {"value", "value", Mark::Takes::expression},
     {"position", "position", Mark::Takes::expression},
     {"default_literal", "defaultLiteral", Mark::Takes::nothing}}};

struct MarkList {
  void add(std::string_view attribute, std::string value) {
    marks.emplace_back(mark_for_attribute(attribute), std::move(value));
  }
  void add_if(bool applies, std::string_view attribute) {
    if (applies) add(attribute, "true");
  }
  void add(TryConstruct action) {
    if (action != TryConstruct::discard) add("tryConstruct", word_for(action));
  }
  void add(const std::optional<Default>& value, const Range& range) {
    if (const auto* const list = value ? std::get_if<std::vector<Value>>(&*value) : nullptr) {
      add("default", "{" + join(*list, ", ", idl_literal) + "}");
    } else if (value) {
      add("default", idl_literal(std::get<Value>(*value)));
    }
    if (range.min) add("min", idl_literal(*range.min));
    if (range.max) add("max", idl_literal(*range.max));
  }

  AppliedMarks marks;
};

/// The id that a member of its owner has if it is given none.
std::uint32_t automatic_id(const Member& member, const Declaration& owner) {
  if (owner.has_hashed_ids) return cdr::detail::hashed_member_id(member.name);
  const std::size_t index =
      owner.member_count() - owner.members.size() + static_cast<std::size_t>(&member - owner.members.data());
  return index != 0
             ? *owner.member_at(index - 1).id + 1
             : cdr::detail::first_member_id(owner.kind == Declaration::Kind::union_, owner.extensibility);
}

std::string escaped_in_idl(char32_t code) {
  std::string text;
  append_utf8(text, code);
  if (code == '"' || code == '\'' || code == '\\') return "\\" + text;
  const bool is_plain =
      text == printable(text) && code >> 11 != 0x1b && code != 0xfeff && (code | 1) != 0xffff;
  const std::uint32_t number = code;
  return is_plain ? text : fmt::format(fmt::runtime(code < 0x100 ? "\\x{:02x}" : "\\u{:04x}"), number);
}

}  // namespace

const Mark* mark_for_attribute(std::string_view attribute) {
  // Vendors write bit_bound for bitBound, and so on.
  const std::map<std::string, const char*> others{{"pointer", "external"},
                                                  {"alloweddatarepresentation", "datarepresentation"}};
  std::string key = key_of(attribute);
  if (others.contains(key)) key = others.at(key);
  const auto* found =
      std::ranges::find(all_marks, key, [](const Mark& it) { return lower_case(it.attribute); });
  return found == all_marks.end() ? nullptr : found;
}

const char* word_for(TryConstruct action) { return action == TryConstruct::trim ? "trim" : "use_default"; }

AppliedMarks marks_of_discriminator(const Declaration& declaration) {
  MarkList list;
  list.add_if(declaration.has_discriminator_key, "key");
  list.add(declaration.discriminator_try_construct);
  list.add(declaration.default_value, {});
  return list.marks;
}

AppliedMarks marks_of(const Declaration& declaration) {
  using enum Declaration::Kind;
  MarkList list;
  const Declaration::Kind kind = declaration.kind;
  if (kind == alias) list.add(declaration.default_value, declaration.range);
  if (kind < enumeration || kind > union_) return list.marks;
  // Always said of an aggregate, since compilers differ in their default.
  if (kind > bitset || declaration.extensibility != Extensibility::final)
    list.add("extensibility", std::array{"final", "appendable", "mutable"}.at(
                                  static_cast<std::size_t>(declaration.extensibility)));
  if (declaration.has_hashed_ids) list.add("autoid", "hash");
  list.add_if(declaration.is_nested, "nested");
  if (declaration.representations.bits != 0) {
    std::vector<const char*> allowed;
    for (std::int16_t number = 0; const char* name : {"XCDR1", "XML", "XCDR2"}) {
      if (declaration.representations.allows(cdr::Representation{number++})) allowed.push_back(name);
    }
    list.add("dataRepresentation", join(allowed, " | ", std::identity{}));
  }
  if (kind < bitset && declaration.bit_bound != 32)
    list.add("bitBound", std::to_string(declaration.bit_bound));
  return list.marks;
}

AppliedMarks marks_of(const Member& member, const Declaration& owner) {
  using enum Declaration::Kind;
  MarkList list;
  if (owner.kind == bitset) return {};
  if (owner.kind == enumeration || owner.kind == bitmask) {
    if (member.number != (&member == owner.members.data() ? 0 : (&member - 1)->number + 1))
      list.add(owner.kind == bitmask ? "position" : "value", std::to_string(member.number));
    list.add_if(member.is_default, "defaultLiteral");
    return list.marks;
  }
  if (member.hashid) {
    list.add("hashid", *member.hashid);
  } else if (member.id && (owner.kind == interface || member.id != automatic_id(member, owner))) {
    list.add("id", std::to_string(*member.id));
  }
  list.add_if(member.is_key, "key");
  list.add_if(member.is_optional, "optional");
  list.add_if(member.is_external, "external");
  list.add_if(member.must_understand, "mustUnderstand");
  list.add(member.try_construct);
  list.add(member.default_value, member.range);
  if (!member.unit.empty()) list.add("unit", member.unit);
  return list.marks;
}

std::string idl_literal(const Value& value) {
  if (const auto* integer = std::get_if<Integer>(&value))
    return fmt::format("{}{}", integer->negative ? "-" : "", integer->magnitude);
  if (const auto* boolean = std::get_if<bool>(&value)) return *boolean ? "TRUE" : "FALSE";
  if (const auto* character = std::get_if<Character>(&value))
    return fmt::format("{}'{}'", character->code > 0xff ? "L" : "", escaped_in_idl(character->code));
  if (const auto* enumerator = std::get_if<Enumerator>(&value))
    return enumerator->enumeration->members[enumerator->index].name;
  if (const auto* number = std::get_if<double>(&value)) {
    const std::string digits = fmt::format("{}", *number);
    return digits.find_first_of(".en") == std::string::npos ? digits + ".0" : digits;
  }
  std::string quoted = "\"";
  for (std::string_view rest = std::get<std::string>(value); !rest.empty();)
    quoted += escaped_in_idl(take_utf8(rest));
  return quoted + '"';
}

std::string as_annotation(const Mark& mark, const std::string& value) {
  if (mark.takes == Mark::Takes::nothing || (mark.takes == Mark::Takes::text && value.empty()))
    return fmt::format("@{} ", mark.annotation);
  if (mark.annotation == "extensibility" && (value == "final" || value == "appendable" || value == "mutable"))
    return "@" + value + " ";
  std::string argument = mark.takes == Mark::Takes::text ? idl_literal(value) : value;
  for (char& c : argument)
    c = mark.takes == Mark::Takes::word && c >= 'a' && c <= 'z' ? static_cast<char>(c - 0x20) : c;
  return fmt::format("@{}({}) ", mark.annotation, argument);
}

std::vector<std::string> path_of(const Declaration& declaration) {
  if (declaration.scope == nullptr) return {};
  std::vector<std::string> path = path_of(*declaration.scope);
  const std::string name = declaration.name.substr(declaration.name.starts_with('@') ? 1 : 0);
  const Declaration::Kind outer = declaration.scope->kind;
  if (outer == Declaration::Kind::module || outer == Declaration::Kind::interface) {
    path.push_back(name);
  } else {
    path.back().append("_").append(name);
  }
  return path;
}

Spellable::Spellable(const std::vector<Model::Entry>& given, NeedsName needs_name) : needs_name_{needs_name} {
  for (Model::Entry entry : given) {
    if (!entry.is_forward) {
      Declaration& copy = copies_.emplace_back(*entry.declaration);
      name_within(copy.type, copy, copy.name);
      for (Member& member : copy.members) name_within(member.type, copy, copy.name + "_" + member.name);
      for (Operation& operation : copy.operations) {
        const std::string stem = copy.name + "_" + operation.name;
        if (operation.result) name(*operation.result, nullptr, copy, stem + "_result");
        for (Member& parameter : operation.parameters)
          name(parameter.type, nullptr, copy, stem + "_" + parameter.name);
      }
      entry.declaration = &copy;
    }
    entries.push_back(entry);
  }
}

void Spellable::name_within(Type& type, const Declaration& owner, const std::string& stem) {
  if (!type.arguments.empty()) name(type.arguments.back(), &type, owner, stem + "_item");
}

void Spellable::name(Type& type, const Type* outer, const Declaration& owner, const std::string& stem) {
  name_within(type, owner, stem);
  if (!needs_name_(type, outer)) return;
  const Declaration& alias = copies_.emplace_back(
      Declaration{.kind = Declaration::Kind::alias, .name = stem, .scope = owner.scope, .type = type});
  entries.push_back({&alias});
  type = Type::of(alias);
}

Form form_of(const std::string& path) {
  const std::string name = lower_case(path);
  return name.ends_with(".xml") ? Form::xml : name.ends_with(".xsd") ? Form::xsd : Form::idl;
}

std::vector<Model::Entry> entries_in_use(const Model& model) {
  std::set<const Declaration*> used;
  const auto use = [&](const Declaration& declaration) { used.insert(&declaration); };
  std::vector<Model::Entry> entries;
  for (const Model::Entry& entry : std::views::reverse(model.order)) {
    const Declaration& declaration = *entry.declaration;
    if (declaration.is_builtin && !used.contains(&declaration)) continue;
    entries.push_back(entry);
    for_each_named(declaration, use);
    for (const Operation& operation : declaration.operations) {
      if (operation.result) for_each_named(*operation.result, use);
      for (const Member& parameter : operation.parameters) for_each_named(parameter.type, use);
    }
  }
  std::ranges::reverse(entries);
  return entries;
}

#ifdef WIRECALL_NO_XML

[[noreturn]] void refuse_xml() {
  throw Error{{}, "this build has no XML or XSD; use IDL, or turn on WIRECALL_DYNAMIC_TYPES in CMake"};
}
std::vector<Token> translate(const std::string& /*path*/, const Options& /*options*/, Model& /*model*/) {
  refuse_xml();
}
std::string write_xml(const std::vector<Model::Entry>& /*entries*/) { refuse_xml(); }
std::string write_xsd(const std::vector<Model::Entry>& /*entries*/) { refuse_xml(); }

#endif

std::string write(const std::vector<Model::Entry>& entries, Form form) {
  return form == Form::idl ? write_idl(entries) : form == Form::xml ? write_xml(entries) : write_xsd(entries);
}

}  // namespace wirecall::idl
