#include <array>
#include <functional>
#include <set>
#include <span>

#include <wirecall/cdr/detail/member_info.hpp>
#include <wirecall/cdr/detail/name_hash.hpp>

#include "cpp.hpp"
#include "cpp_progress.hpp"

namespace wirecall::idl::cpp {
namespace {

using Kind = Declaration::Kind;

void add_bounds(const Type& declared, std::vector<std::uint32_t>& bounds) {
  const Type& type = declared.resolved();
  if (type.kind != Type::Kind::primitive && type.kind != Type::Kind::named && type.kind != Type::Kind::array)
    bounds.push_back(type.bound);
  for (const Type& argument : type.arguments) add_bounds(argument, bounds);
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

/// The calls that say what a member's C++ type does not.
std::string annotations_of(const Member& member, std::uint32_t automatic_id) {
  std::vector<std::uint32_t> bounds;
  add_bounds(member.type, bounds);
  while (!bounds.empty() && bounds.back() == 0) bounds.pop_back();
  const auto spell = [](std::uint32_t bound) {
    return bound == 0 ? "wirecall::unbounded" : std::to_string(bound);
  };
  std::string calls = bounds.empty() ? "" : fmt::format(".bound({})", join(bounds, ", ", spell));
  if (member.hashid) {
    calls += fmt::format(".hashed_id({})", member.hashid->empty() ? "" : string_literal(*member.hashid));
  } else if (member.id != automatic_id) {
    calls += fmt::format(".id({})", *member.id);
  }
  if (member.is_key) calls += ".key()";
  if (member.must_understand) calls += ".must_understand()";
  if (member.try_construct != TryConstruct::discard)
    calls += fmt::format(".try_construct(wirecall::TryConstruct::{})",
                         member.try_construct == TryConstruct::trim ? "trim" : "use_default");
  return calls + typedefs_call("typedefs", member.type) + (has_uint8(member.type) ? ".uint8()" : "");
}

/// For an enum or a bitmask.
std::string annotations_of(const Declaration& type, unsigned usual_bits) {
  return fmt::format("{}{}",
                     type.bit_bound == usual_bits ? "" : fmt::format(".bit_bound({})", type.bit_bound),
                     type.extensibility == Extensibility::final ? "" : ".appendable()");
}

/// `call` is the start of the function call, and `parts` its further arguments.
void write_description(Output& out, const Declaration& type, std::string_view call,
                       const std::vector<std::string>& parts, std::string_view after) {
  out.line("constexpr auto describe(wirecall::Type<{}>) {{", local_name(type));
  std::string arguments;
  for (const std::string& part : parts) arguments += (parts.size() == 1 ? ", " : ",\n      ") + part;
  out.line("  return wirecall::{}({}{}){};\n}}", call, string_literal(type.scoped_name()), arguments, after);
}

/// `start(member)` is each member's description without its annotations.
template <class Start>
void describe_aggregate(Output& out, const Declaration& type, std::string_view call,
                        std::vector<std::string> parts, Start&& start) {
  const std::vector<const Member*> all = type.all_members();
  const std::uint32_t first_id = cdr::detail::first_member_id(type.kind == Kind::union_, type.extensibility);
  for (std::size_t i = all.size() - type.members.size(); i < all.size(); ++i) {
    const std::uint32_t next = i == 0 ? first_id : *all[i - 1]->id + 1;
    const std::uint32_t hashed = cdr::detail::hashed_member_id(all[i]->name);
    parts.push_back(start(*all[i]) + annotations_of(*all[i], type.has_hashed_ids ? hashed : next));
  }
  constexpr std::array extensibilities{"", ".appendable()", ".mutable_()"};
  write_description(out, type, call, parts,
                    fmt::format("{}{}{}{}", extensibilities.at(static_cast<std::size_t>(type.extensibility)),
                                type.has_hashed_ids ? ".hashed_ids()" : "", type.is_nested ? ".nested()" : "",
                                typedefs_call("discriminator_typedefs", type.type)));
}

/// The default of an enum, or of each element of an array of enums, which need not be zero. Otherwise empty.
std::string default_enumerator(const Type& type) {
  const Type* element = &type.resolved();
  while (element->kind == Type::Kind::array) element = &element->arguments.front().resolved();
  const Declaration* enumeration = element->declaration;
  if (enumeration == nullptr || enumeration->kind != Kind::enumeration) return "";
  return literal(Enumerator{enumeration, enumeration->default_index()}, *element);
}

bool needs_filling(const Member& member) {
  return member.type.resolved().kind == Type::Kind::array && !member.is_optional &&
         !default_enumerator(member.type).empty();
}

/// What goes between the braces that initialize a member.
std::string default_of(const Member& member) {
  if (member.default_value) return literal(*member.default_value, member.type);
  std::string value = member.is_optional ? "" : default_enumerator(member.type);
  if (!needs_filling(member)) return value;
  return fmt::format("wirecall::generated::filled<{}>({})", type_name(member), value);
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

void write_struct(Output& out, const Model& model, const Progress& progress, const Declaration& type) {
  const std::string name = local_name(type);
  const std::string base = type.bases.empty() ? "" : qualified_name(*type.bases.front());
  const bool is_exception = type.kind == Kind::exception;
  out.line("struct {}{}{} {{", name, is_exception || !base.empty() ? " : " : "",
           is_exception ? "std::exception" : base);
  write_nested_names(out, model, type);
  for (const Member& member : type.members) {
    out.comment("  ", member.comment);
    out.line("  {} {}{};", type_name(member), member_name(member.name, type),
             progress.awaits(member) ? " WIRECALL_LATE_BRACES" : "{" + default_of(member) + "}");
  }
  // A member with the struct's name hides it.
  const bool is_hidden = std::ranges::count(type.members, name, &Member::name) != 0;
  is_exception
      ? write_exception_functions(out, type, progress.is_postponed(type) ? Place::declared : Place::whole)
      : write_equality(out, is_hidden ? qualified_name(type) : name, progress.is_postponed(type));
  out.line("}};");

  std::vector<std::string> parts;
  if (!base.empty()) parts.push_back(fmt::format("wirecall::extends<{}>", base));
  describe_aggregate(out, type, "structure", parts, [&](const Member& member) {
    return fmt::format("wirecall::member({}, &{}::{})", string_literal(member.name), name,
                       member_name(member.name, type));
  });
  if (type.service.request_topic.empty() && type.service.reply_topic.empty()) return;
  out.line("constexpr wirecall::generated::Topics wirecall_topics(wirecall::Type<{}>) {{", name);
  out.line("  return {{.request = {}, .reply = {}}};\n}}", string_literal(type.service.request_topic),
           string_literal(type.service.reply_topic));
}

void write_union(Output& out, const Model& model, const Progress& progress, const Declaration& type) {
  const std::string name = local_name(type);
  const std::vector<Member>& branches = type.members;
  const std::optional<Value> spare_label = unused_label(type);
  const auto label_of = [&](const Member& branch) {
    return literal(branch.labels.empty() ? *spare_label : branch.labels.front(), type.type);
  };
  const auto marked = std::ranges::find_if(branches, &Member::is_default);
  const Member& initial = marked == branches.end() ? branches.front() : *marked;
  const bool may_be_empty = marked == branches.end() && spare_label;
  const auto index_of = [&](const Member& branch) {
    return &branch - branches.data() + (may_be_empty ? 1 : 0);
  };

  out.line("struct {} {{", name);
  write_nested_names(out, model, type);
  out.line("  {} _d{{{}}};", type_name(type.type), label_of(initial));
  const std::string variant =
      fmt::format("std::variant<{}{}>", may_be_empty ? "std::monostate, " : "",
                  join(branches, ", ", [](const Member& it) { return type_name(it); }));
  if (progress.awaits(type)) {
    const std::string element = default_enumerator(initial.type);
    out.line("  wirecall::generated::LateVariant<{}, {}{}{}> _v WIRECALL_LATE_BRACES;", variant,
             index_of(initial), element.empty() ? "" : ", ", element);
  } else if (needs_filling(initial)) {
    out.line("  {} _v{{wirecall::generated::filled<decltype(_v), {}>({})}};", variant, index_of(initial),
             default_enumerator(initial.type));
  } else {
    out.line("  {} _v{{std::in_place_index<{}>{}{}}};", variant, index_of(initial),
             default_of(initial).empty() ? "" : ", ", default_of(initial));
  }
  for (const Member& branch : branches) {
    const std::string accessor = member_name(branch.name, type);
    out.comment("  ", branch.comment);
    out.line("  {}& {}() {{ return std::get<{}>(_v); }}", type_name(branch), accessor, index_of(branch));
    out.line("  const {}& {}() const {{ return std::get<{}>(_v); }}", type_name(branch), accessor,
             index_of(branch));
    out.line("  void {}({} _new) {{ wirecall::generated::set_branch<{}>(_v, std::move(_new)); _d = {}; }}",
             accessor, given(branch), index_of(branch), label_of(branch));
  }
  write_equality(out, name, progress.is_postponed(type));
  out.line("}};");
  describe_aggregate(out, type, "union_", {fmt::format("&{0}::_d, &{0}::_v", name)},
                     [&](const Member& branch) {
                       std::string labels;
                       for (const Value& label : branch.labels) labels += ", " + literal(label, type.type);
                       return fmt::format("wirecall::{}branch({}{})", branch.is_default ? "default_" : "",
                                          string_literal(branch.name), labels);
                     });
}

void write_enum(Output& out, const Declaration& type) {
  std::vector<std::string> parts;
  out.line("enum class {} : std::int32_t {{", local_name(type));
  for (const Member& member : type.members) {
    out.comment("  ", member.comment);
    out.line("  {} = {},", identifier(member.name), member.number);
    parts.push_back(fmt::format("wirecall::enumerator({}, {}::{})", string_literal(member.name),
                                local_name(type), identifier(member.name)));
  }
  out.line("}};");
  std::string after = annotations_of(type, 32);
  if (const std::size_t index = type.default_index(); index != 0)
    after += fmt::format(".default_literal({}::{})", local_name(type), identifier(type.members[index].name));
  write_description(out, type, "enumeration", parts, after);
}

void write_bits(Output& out, const Declaration& type) {
  const std::string name = local_name(type);
  const std::string holder = type_name(Type::of(unsigned_holding(type.bit_bound)));
  out.line("struct {} {{\n  {} bits{{}};", name, holder);
  std::vector<std::string> parts{fmt::format("&{}::bits", name)};
  for (const Member* member : type.all_members()) {
    const std::string part = member_name(member->name, type);
    out.comment("  ", member->comment);
    if (type.kind == Kind::bitmask) {
      parts.push_back(fmt::format("wirecall::flag({}, {})", string_literal(member->name), member->number));
      out.line("  static constexpr {} {} = {:#x};", holder, part, std::uint64_t{1} << member->number);
      continue;
    }
    parts.push_back(fmt::format("wirecall::bitfield<{}>({}, {}, {})", type_name(*member),
                                string_literal(member->name), member->number, member->width));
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
  write_description(out, type, type.kind == Kind::bitmask ? "bitmask" : "bitset", parts,
                    annotations_of(type, bits_of(unsigned_holding(type.bit_bound))));
}

void write_constant(Output& out, const Declaration& constant) {
  const bool is_wide = constant.type.resolved().kind == Type::Kind::wide_string;
  const std::string text_type = is_wide ? "const char16_t*" : "const char*";
  out.line("inline constexpr {} {} = {};", is_scalar(constant.type) ? type_name(constant.type) : text_type,
           local_name(constant), literal(constant.value, constant.type));
}

void write_declaration(Output& out, const Model& model, const Implied& implied, const Progress& progress,
                       const Declaration& declaration) {
  if (declaration.kind == Kind::interface) return write_interface(out, model, implied, declaration);
  out.comment("", declaration.comment);
  if (is_aggregate(declaration)) {
    write_struct(out, model, progress, declaration);
    if (implied.mapping != Mapping::ros2) return;
    return out.line(
        "constexpr std::string_view wirecall_ros2_hash(wirecall::Type<{}>) {{\n  return \"{}\";\n}}",
        local_name(declaration), ros2_hash(declaration));
  }
  switch (declaration.kind) {
    case Kind::constant: return write_constant(out, declaration);
    case Kind::alias: return out.line("using {} = {};", local_name(declaration), type_name(declaration.type));
    case Kind::enumeration: return write_enum(out, declaration);
    case Kind::union_: return write_union(out, model, progress, declaration);
    default: return write_bits(out, declaration);
  }
}

void write_postponed(Output& out, const Model& model, const Implied& implied,
                     const Declaration& declaration) {
  if (declaration.kind == Kind::interface) return write_interface(out, model, implied, declaration);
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

/// Opens and closes the namespaces of modules.
class Namespaces {
 public:
  explicit Namespaces(Output& out) : out_{out} {}

  void enter(const Declaration& module) {
    const std::string wanted = namespace_of(module);
    if (wanted == open_) return;
    if (!open_.empty()) out_.line("\n}}  // namespace {}", open_);
    open_ = wanted;
    if (!open_.empty()) out_.line("");
    if (commented_.insert(&module).second) out_.comment("", module.comment);
    if (!open_.empty()) out_.line("namespace {} {{", open_);
  }

 private:
  Output& out_;
  std::string open_;
  std::set<const Declaration*> commented_;
};

bool names_common_type(const Type& type) {
  return (type.declaration != nullptr && type.declaration->is_builtin) ||
         std::ranges::any_of(type.arguments, names_common_type);
}

bool needs_rpc(const Declaration& declaration) {
  return !declaration.service.request_topic.empty() || !declaration.service.reply_topic.empty() ||
         names_common_type(declaration.type) ||
         std::ranges::any_of(declaration.bases, &Declaration::is_builtin) ||
         std::ranges::any_of(declaration.members, names_common_type, &Member::type);
}

}  // namespace

void write_nested_names(Output& out, const Model& model, const Declaration& owner) {
  for (const Model::Entry& entry : model.order) {
    const Declaration& nested = *entry.declaration;
    if (nested.scope != &owner || entry.is_forward ||
        std::ranges::count(owner.members, nested.name, &Member::name) != 0)
      continue;
    const char* introduction = nested.kind == Kind::constant ? "static constexpr auto" : "using";
    // A type of either name would hide the namespace from the rest of the class.
    const bool hides = nested.name == "std" || nested.name == "wirecall";
    out.line("  {} {} = {};", introduction, hides ? "cxx_" + nested.name : member_name(nested.name, owner),
             qualified_name(nested));
  }
}

}  // namespace wirecall::idl::cpp

std::string wirecall::idl::generate_cpp(const Model& model, const Implied& implied,
                                        std::string_view source_name,
                                        const std::vector<std::string>& includes) {
  cpp::check_names_differ(model);
  Output out;
  out.line("// Generated by wirecall-idl from {}. Do not edit.\n#pragma once\n", printable(source_name));
  const bool has_service = std::ranges::any_of(model.order, [](const Model::Entry& entry) {
    return entry.is_own && entry.declaration->kind == Declaration::Kind::interface;
  });
  const bool has_rpc_types = std::ranges::any_of(model.order, [](const Model::Entry& entry) {
    return entry.is_own && cpp::needs_rpc(*entry.declaration);
  });
  out.line("#include <wirecall/{}/{}.hpp>", has_service || has_rpc_types ? "rpc" : "cdr",
           has_service ? "generated" : "generated_types");
  for (const std::string& header : includes) out.line("#include \"{}\"", header);
  // A parameter keeps its name, also where a constant has the same.
  if (has_service) out.line("\n#pragma GCC diagnostic push\n#pragma GCC diagnostic ignored \"-Wshadow\"");

  cpp::Namespaces namespaces{out};
  cpp::Progress progress{implied};
  for (const Model::Entry& entry : model.order) {
    const Declaration& declaration = *entry.declaration;
    if (!entry.is_own || is_in_annotation(declaration)) continue;
    progress.reach(entry);
    if (declaration.kind == Declaration::Kind::interface && progress.is_postponed(declaration)) continue;
    namespaces.enter(module_of(declaration));
    out.line("");
    if (entry.is_forward) {
      out.line("struct {};", cpp::local_name(declaration));
    } else {
      cpp::write_declaration(out, model, implied, progress, declaration);
    }
  }
  for (const Declaration* declaration : progress.postponed()) {
    namespaces.enter(module_of(*declaration));
    out.line("");
    cpp::write_postponed(out, model, implied, *declaration);
  }
  namespaces.enter(model.declarations.front());
  if (has_service) out.line("\n#pragma GCC diagnostic pop");
  return out.text;
}
