#include <array>
#include <functional>
#include <set>
#include <span>

#include "cpp.hpp"
#include "cpp_progress.hpp"

namespace wirecall::idl::cpp {
namespace {

using Kind = Declaration::Kind;

/// What is behind all the dimensions of an array, as it is declared.
const Type& element_of(const Type& type) {
  return type.resolved().kind == Type::Kind::array ? element_of(type.resolved().arguments.front()) : type;
}

/// The value that a new member has, or each element of an array, if that is not what C++ gives it. Otherwise
/// empty.
std::string initial_value(const Member& member) {
  const Type& element = element_of(member.type);
  if (member.is_optional || !element.resolved().arguments.empty()) return "";
  const Default* given = default_of(member.type, &member);
  for (const Type* row = &member.type.resolved();
       given == nullptr && row->kind == Type::Kind::array && !member.is_external;
       row = &row->arguments.front().resolved())
    given = default_of(row->arguments.front(), nullptr);
  const Range* const range = range_of(member.type, &member);
  const Value* value = given != nullptr   ? std::get_if<Value>(given)
                       : range != nullptr ? range->nearest_to_zero()
                                          : nullptr;
  const Declaration* const named = element.resolved().declaration;
  // An enum need not have a zero.
  if (value == nullptr && named != nullptr && named->kind == Kind::enumeration)
    return literal(Enumerator{named, named->default_index()}, element);
  if (value == nullptr) return "";
  // The type must be exact where it is not the member itself that is initialized.
  const bool is_exact = named != nullptr || (&element == &member.type && !member.is_external);
  return is_exact ? literal(*value, element)
                  : fmt::format("{}{{{}}}", type_name(element), literal(*value, element));
}

/// The same for an array or a sequence whose default is a list.
std::string initial_list(const Member& member) {
  const Type& type = member.type.resolved();
  const Default* const given = default_of(member.type, &member);
  const auto* const list = given != nullptr ? std::get_if<std::vector<Value>>(given) : nullptr;
  if (given == nullptr && type.kind == Type::Kind::array && !member.is_optional && !member.is_external) {
    // The typedef of its rows may have one.
    const std::string row = initial_list({.type = type.arguments.front()});
    return row.empty() ? "" : fmt::format("wirecall::generated::filled<{}>({})", type_name(member), row);
  }
  if (list == nullptr) return "";
  const Type& element = innermost_of(type);
  const std::string values = join(*list, ", ", [&](const Value& it) { return literal(it, element); });
  if (type.kind == Type::Kind::array)
    return fmt::format("wirecall::generated::listed<{}, {}>({{{}}})", type_name(member), type_name(element),
                       values);
  return fmt::format("{}(std::initializer_list<{}>{{{}}})", type_name(member), type_name(element), values);
}

bool needs_filling(const Member& member) {
  return member.type.resolved().kind == Type::Kind::array && !initial_value(member).empty() &&
         initial_list(member).empty();
}

/// What goes between the braces that initialize a member.
std::string initializer_of(const Member& member) {
  if (std::string list = initial_list(member); !list.empty()) return list;
  if (!needs_filling(member)) return initial_value(member);
  return fmt::format("wirecall::generated::filled<{}>({})", type_name(member), initial_value(member));
}

/// As a member of its owner has it.
std::string held_type(const Unit& unit, const Declaration& owner, const std::string& type) {
  return unit.lazy.contains(&owner) ? fmt::format("wirecall::generated::Lazy<wirecall_When, {}>", type)
                                    : type;
}

void begin_definition(Unit& unit, const Declaration& type, std::string_view bases = {}) {
  if (unit.lazy.contains(&type)) unit.header.line("template <class wirecall_When>");
  unit.header.line("struct {}{}{} {{", defined_name(unit, type), bases.empty() ? "" : " : ", bases);
  write_nested_names(unit, type);
}

void end_definition(Unit& unit, const Declaration& type) {
  unit.header.line("}};");
  if (unit.lazy.contains(&type))
    unit.header.line("using {} = {}<void>;", local_name(type), defined_name(unit, type));
}

/// The type of the parameter through which a setter or a constructor takes a member.
std::string given(const Member& member) {
  if (is_scalar(member.type)) return type_name(member);
  return fmt::format("wirecall::generated::Given<{}>", type_name(member));
}

void write_equality(Output& out, const std::string& name, bool is_defined_later = false) {
  out.line("  friend bool operator==(const {0}&, const {0}&){1};", name,
           is_defined_later ? "" : " = default");
}

/// Where a function of an exception is written: whole in its class, or declared there and defined later.
enum class Place { whole, declared, later };

void write_exception_functions(Output& out, const Declaration& type, Place place) {
  const std::string name = local_name(type);
  const auto each = [&](std::span<const Member> members, std::string_view separator, const char* format) {
    return join(members, separator, [&](const Member& it) {
      return fmt::format(fmt::runtime(format), member_name(it.name, type), given(it));
    });
  };
  const auto own = std::span{type.members}.subspan(type.has_message ? 1 : 0);
  const std::string constructor = fmt::format("{}({})", name, each(own, ", ", "{1} _new_{0}"));
  const std::string construction =
      fmt::format("\n      : {} {{}}", each(own, ", ", "{0}{{std::move(_new_{0})}}"));
  const std::string equality = fmt::format("bool operator==(const {0}& _a, const {0}& _b)", name);
  const std::string comparison =
      fmt::format(" {{ return {}; }}", each(type.members, " && ", "_a.{0} == _b.{0}"));
  if (place == Place::later)
    return out.line("inline {}::{}{}\ninline {}{}", name, constructor, construction, equality, comparison);

  if (!own.empty()) {
    out.line("  {}() = default;", name);
    out.line("  {}{}{}", own.size() == 1 ? "explicit " : "", constructor,
             place == Place::whole ? construction : ";");
  }
  out.line("  const char* what() const noexcept override {{ return {}; }}",
           type.has_message ? member_name(type.members.front().name, type) + ".c_str()"
                            : string_literal(type.scoped_name()));
  if (type.members.empty())
    return out.line("  friend bool operator==(const {0}&, const {0}&) {{ return true; }}", name);
  out.line("  friend {}{}", equality, place == Place::whole ? comparison : ";");
}

void write_struct(Unit& unit, const Progress& progress, const Declaration& type) {
  Output& out = unit.header;
  const std::string name = defined_name(unit, type);
  const bool is_exception = type.kind == Kind::exception;
  begin_definition(unit, type,
                   is_exception         ? "std::exception"
                   : type.bases.empty() ? ""
                                        : qualified_name(*type.bases.front()));
  for (const Member& member : type.members) {
    out.comment("  ", member.comment);
    out.line("  {} {}{};", held_type(unit, type, type_name(member)), member_name(member.name, type),
             progress.awaits(member) ? " WIRECALL_LATE_BRACES" : "{" + initializer_of(member) + "}");
  }
  // A member with the struct's name hides it.
  const bool is_hidden = std::ranges::count(type.members, name, &Member::name) != 0;
  is_exception
      ? write_exception_functions(out, type, progress.is_postponed(type) ? Place::declared : Place::whole)
      : write_equality(out, is_hidden ? qualified_name(type) : name, progress.is_postponed(type));
  end_definition(unit, type);
  describe_struct(unit, type);
  if (type.service.request_topic.empty() && type.service.reply_topic.empty()) return;
  out.line("constexpr wirecall::generated::Topics wirecall_topics(wirecall::Type<{}>) {{", name);
  out.line("  return {{.request = {}, .reply = {}}};\n}}", string_literal(type.service.request_topic),
           string_literal(type.service.reply_topic));
}

/// Writes `_v`. `initial` is null if a new union has no branch.
void write_variant(Unit& unit, const Progress& progress, const Declaration& type, const Member* initial,
                   bool may_be_empty) {
  Output& out = unit.header;
  const std::string variant =
      fmt::format("std::variant<{}{}>", may_be_empty ? "std::monostate, " : "",
                  join(type.members, ", ", [](const Member& it) { return type_name(it); }));
  const std::ptrdiff_t index =
      initial == nullptr ? 0 : initial - type.members.data() + (may_be_empty ? 1 : 0);
  const std::string value = initial == nullptr        ? ""
                            : needs_filling(*initial) ? initial_value(*initial)
                                                      : initializer_of(*initial);
  if (progress.awaits(type)) {
    // Only a scalar can be the argument of a template.
    const bool has_element =
        !value.empty() && is_scalar(element_of(initial->type)) && initial_list(*initial).empty();
    out.line("  wirecall::generated::LateVariant<{}, {}{}> _v WIRECALL_LATE_BRACES;", variant, index,
             has_element ? fmt::format(", {}{{{}}}", type_name(element_of(initial->type)), value) : "");
  } else if (initial != nullptr && needs_filling(*initial)) {
    out.line("  {} _v{{wirecall::generated::filled<decltype(_v), {}>({})}};", variant, index, value);
  } else {
    out.line("  {} _v{{std::in_place_index<{}>{}{}}};", held_type(unit, type, variant), index,
             value.empty() ? "" : ", ", value);
  }
}

void write_union(Unit& unit, const Progress& progress, const Declaration& type) {
  Output& out = unit.header;
  const bool may_be_empty = std::ranges::none_of(type.members, &Member::is_default) && unused_label(type);
  const Value initial = initial_label(type);
  begin_definition(unit, type);
  out.line("  {} _d{{{}}};", type_name(type.type), literal(initial, type.type));
  write_variant(unit, progress, type, branch_for(type, number_of(initial)), may_be_empty);
  for (std::size_t index = may_be_empty ? 1 : 0; const Member& branch : type.members) {
    const std::string accessor = member_name(branch.name, type);
    out.comment("  ", branch.comment);
    out.line("  {}& {}() {{ return std::get<{}>(_v); }}", type_name(branch), accessor, index);
    out.line("  const {}& {}() const {{ return std::get<{}>(_v); }}", type_name(branch), accessor, index);
    out.line("  void {}({} _new) {{ wirecall::generated::set_branch<{}>(_v, std::move(_new)); _d = {}; }}",
             accessor,
             is_scalar(branch.type)
                 ? given(branch)
                 : fmt::format("wirecall::generated::Given<{}>", held_type(unit, type, type_name(branch))),
             index++, literal(first_label(type, branch), type.type));
  }
  write_equality(out, defined_name(unit, type), progress.is_postponed(type));
  end_definition(unit, type);
  describe_union(unit, type);
}

void write_enum(Unit& unit, const Declaration& type) {
  Output& out = unit.header;
  out.line("enum class {} : std::int32_t {{", local_name(type));
  for (const Member& member : type.members) {
    out.comment("  ", member.comment);
    out.line("  {} = {},", identifier(member.name), member.number);
  }
  out.line("}};");
  describe_enum(unit, type);
}

void write_bits(Unit& unit, const Declaration& type) {
  Output& out = unit.header;
  const std::string name = local_name(type);
  const std::string holder = type_name(Type::of(unsigned_holding(type.bit_bound)));
  out.line("struct {} {{\n  {} bits{{}};", name, holder);
  for (const Member* member : type.all_members()) {
    const std::string part = member_name(member->name, type);
    out.comment("  ", member->comment);
    if (type.kind == Kind::bitmask) {
      out.line("  static constexpr {} {} = {:#x};", holder, part, std::uint64_t{1} << member->number);
      continue;
    }
    const std::uint64_t mask = (~std::uint64_t{0} >> (64 - member->width)) << member->number;
    out.line("  {0} {1}() const {{ return static_cast<{0}>((bits & {2:#x}ULL) >> {3}); }}",
             type_name(*member), part, mask, member->number);
    out.line(
        "  void {}({} _new) {{ bits = static_cast<{}>((bits & ~{:#x}ULL) | (static_cast<std::uint64_t>(_new) "
        "<< {} & {:#x}ULL)); }}",
        part, type_name(*member), holder, mask, member->number, mask);
  }
  write_equality(out, name);
  out.line("}};");
  describe_bits(unit, type);
}

void write_constant(Output& out, const Declaration& constant) {
  const bool is_wide = constant.type.resolved().kind == Type::Kind::wide_string;
  const std::string text_type = is_wide ? "const char16_t*" : "const char*";
  out.line("inline constexpr {} {} = {};",
           is_scalar(constant.type) || is_bitmask(constant.type) ? type_name(constant.type) : text_type,
           local_name(constant), literal(constant.value, constant.type));
}

}  // namespace

std::string defined_name(const Unit& unit, const Declaration& type) {
  return unit.lazy.contains(&type) ? "wirecall_" + local_name(type) : local_name(type);
}

void write_nested_names(Unit& unit, const Declaration& owner) {
  for (const Declaration* nested : unit.nested[&owner]) {
    if (std::ranges::count(owner.members, nested->name, &Member::name) != 0) continue;
    const char* introduction = nested->kind == Kind::constant ? "static constexpr auto" : "using";
    // A type of either name would hide the namespace from the rest of the class.
    const bool hides = nested->name == "std" || nested->name == "wirecall";
    unit.header.line("  {} {} = {};", introduction,
                     hides ? "cxx_" + nested->name : member_name(nested->name, owner),
                     qualified_name(*nested));
  }
}

void write_declaration(Unit& unit, const Progress& progress, const Declaration& declaration) {
  Output& out = unit.header;
  if (declaration.kind == Kind::interface) return write_interface(unit, declaration);
  out.comment("", declaration.comment);
  if (is_aggregate(declaration)) {
    write_struct(unit, progress, declaration);
    if (unit.implied.mapping == Mapping::ros2) write_ros_additions(out, declaration);
    return;
  }
  switch (declaration.kind) {
    case Kind::constant: return write_constant(out, declaration);
    case Kind::alias: return out.line("using {} = {};", local_name(declaration), type_name(declaration.type));
    case Kind::enumeration: return write_enum(unit, declaration);
    case Kind::union_: return write_union(unit, progress, declaration);
    default: return write_bits(unit, declaration);
  }
}

void write_postponed(Unit& unit, const Declaration& declaration) {
  Output& out = unit.header;
  if (declaration.kind == Kind::interface) return write_interface(unit, declaration);
  if (declaration.kind == Kind::exception) return write_exception_functions(out, declaration, Place::later);
  // Spelled out, since clang crashes on a comparison that is defaulted outside its class.
  std::vector<std::string> tests;
  if (!declaration.bases.empty())
    tests.push_back(fmt::format("static_cast<const {0}&>(_a) == static_cast<const {0}&>(_b)",
                                qualified_name(*declaration.bases.front())));
  if (declaration.kind == Kind::union_) {
    tests = {"_a._d == _b._d", "_a._v == _b._v"};
  } else {
    for (const Member& member : declaration.members)
      tests.push_back(fmt::format("_a.{0} == _b.{0}", member_name(member.name, declaration)));
  }
  out.line("inline bool operator==(const {0}& _a, const {0}& _b) {{\n  return {1};\n}}",
           local_name(declaration), join(tests, " &&\n         ", std::identity{}));
}

}  // namespace wirecall::idl::cpp
