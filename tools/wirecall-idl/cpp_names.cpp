#include <array>
#include <cmath>

#include "cpp.hpp"
#include "idl/source.hpp"

namespace wirecall::idl::cpp {
namespace {

constexpr std::string_view reserved =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t char32_t "
    "class co_await"
    " co_return co_yield compl concept const const_cast consteval constexpr constinit continue decltype "
    "default delete do"
    " double dynamic_cast else enum explicit export extern false float for friend goto if inline int long "
    "mutable namespace"
    " new noexcept not not_eq nullptr operator or or_eq private protected public register reinterpret_cast "
    "requires return"
    " short signed sizeof static static_assert static_cast struct switch template this thread_local throw "
    "true try typedef"
    " typeid typename union unsigned using virtual void volatile wchar_t while xor xor_eq"
    // The names that generated code uses itself.
    " _a _b _d _v _new _out _result _params _options WIRECALL_LATE_BRACES ";

/// Common names of the C library, also from headers that a program may include beside the generated one.
constexpr std::string_view global_names =
    " abort abs access alarm clock close daemon div exit exp FILE floor free index kill link log main "
    "nice"
    " open pause pipe poll pow raise rand random read remove rename rewind round select signal sleep socket"
    " stat sync system time timespec timeval timezone tm truncate uint ulong ushort wait write ";

/// What the classes of an interface declare beside its operations.
constexpr std::string_view class_members =
    " SupportType RequestType ReplyType InterfaceType AsyncInterfaceType ";

bool is_among(std::string_view name, std::string_view list) {
  return list.find(fmt::format(" {} ", name)) != std::string_view::npos;
}

std::string escaped(std::string_view text, bool is_wide) {
  std::string result;
  while (!text.empty()) {
    const char32_t code = is_wide ? take_utf8(text) : static_cast<unsigned char>(text.front());
    if (!is_wide) text.remove_prefix(1);
    const bool is_plain = code >= ' ' && code <= '~';
    if (is_plain && std::u32string_view{U"\"\\?"}.find(code) != std::u32string_view::npos) result += '\\';
    if (is_plain) {
      result += static_cast<char>(code);
    } else {
      const std::uint32_t number = code;
      result += number > 0xff ? fmt::format("\\U{:08x}", number) : fmt::format("\\{:03o}", number);
    }
  }
  return result;
}

std::string integer_literal(Integer value) {
  constexpr std::uint64_t sign_bit = std::uint64_t{1} << 63;
  if (value.negative) return value.magnitude == sign_bit ? "INT64_MIN" : fmt::format("-{}", value.magnitude);
  return fmt::format("{}{}", value.magnitude, value.magnitude >= sign_bit ? "U" : "");
}

std::string real_literal(double number, const Type& type) {
  if (!std::isfinite(number)) {
    return fmt::format("{}std::numeric_limits<{}>::{}()", number < 0 ? "-" : "", type_name(type),
                       std::isnan(number) ? "quiet_NaN" : "infinity");
  }
  const bool is_float = type.primitive == Primitive::float32;
  const std::string digits =
      is_float ? fmt::format("{}", static_cast<float>(number)) : fmt::format("{}", number);
  return fmt::format("{}{}{}", digits, digits.find_first_of(".e") == std::string::npos ? ".0" : "",
                     is_float ? "F" : "");
}

}  // namespace

std::string identifier(const std::string& name) {
  // C++ keeps some names with an underscore for itself.
  const bool is_implementations =
      name.starts_with("__") || (name.starts_with('_') && name[1] >= 'A' && name[1] <= 'Z');
  const bool is_taken =
      is_implementations || name.starts_with("_new_") || is_among(name, reserved) || is_macro(name, false);
  return is_taken ? "cxx_" + name : name;
}

std::string local_name(const Declaration& declaration) {
  const std::string name = flat_name(declaration);
  const bool is_taken_globally = is_among(name, global_names) || is_declared_globally(name) ||
                                 (name == "dds" && declaration.kind != Declaration::Kind::module);
  const bool is_taken =
      is_among(name, " std wirecall describe wirecall_invoke wirecall_ros2_hash wirecall_topics ") ||
      (declaration.scope->scope == nullptr && is_taken_globally) ||
      (declaration.kind == Declaration::Kind::exception && is_macro(name, true)) ||
      (declaration.kind == Declaration::Kind::interface && is_among(name, class_members));
  return is_taken ? "cxx_" + name : identifier(name);
}

std::string namespace_of(const Declaration& module) {
  if (module.scope == nullptr) return "";
  return module.scope->scope == nullptr ? local_name(module)
                                        : namespace_of(*module.scope) + "::" + local_name(module);
}

std::string qualified_name(const Declaration& declaration) {
  const std::string outer = namespace_of(module_of(declaration));
  return fmt::format("{}{}::{}", outer.empty() ? "" : "::", outer, local_name(declaration));
}

std::string member_name(const std::string& name, const Declaration& owner) {
  using enum Declaration::Kind;
  const bool may_have_own_name = owner.kind == structure || owner.kind == enumeration;
  const bool is_taken =
      (name == local_name(owner) && !may_have_own_name) || (owner.kind == exception && name == "what") ||
      ((owner.kind == interface || owner.kind == union_ || owner.kind == bitset) && is_macro(name, true)) ||
      ((owner.kind == bitmask || owner.kind == bitset) && name == "bits") ||
      (owner.kind == interface && (is_among(name, class_members) || name == "Client"));
  return is_taken ? "cxx_" + name : identifier(name);
}

std::string function_name(const Operation& operation, const Declaration& interface, bool is_async) {
  const std::string& name = operation.attribute.empty() ? operation.name : operation.attribute;
  return is_async ? name + "_async" : member_name(name, interface);
}

std::string type_name(const Type& type) {
  constexpr std::array primitives{"bool",         "std::uint8_t",  "char",         "char16_t",
                                  "std::int8_t",  "std::uint8_t",  "std::int16_t", "std::uint16_t",
                                  "std::int32_t", "std::uint32_t", "std::int64_t", "std::uint64_t",
                                  "float",        "double",        "long double"};
  const std::string arguments =
      join(type.arguments, ", ", [](const Type& argument) { return type_name(argument); });
  switch (type.kind) {
    case Type::Kind::primitive: return primitives.at(static_cast<std::size_t>(type.primitive));
    case Type::Kind::string: return "std::string";
    case Type::Kind::wide_string: return "std::u16string";
    case Type::Kind::sequence: return fmt::format("std::vector<{}>", arguments);
    case Type::Kind::array: return fmt::format("std::array<{}, {}>", arguments, type.bound);
    case Type::Kind::map: return fmt::format("std::map<{}>", arguments);
    case Type::Kind::named: break;
  }
  return qualified_name(*type.declaration);
}

std::string type_name(const Member& member) {
  const std::string held = member.is_external ? fmt::format("wirecall::External<{}>", type_name(member.type))
                                              : type_name(member.type);
  return member.is_optional ? fmt::format("std::optional<{}>", held) : held;
}

bool is_scalar(const Type& type) {
  const Type& real = type.resolved();
  return real.kind == Type::Kind::primitive ||
         (real.kind == Type::Kind::named && real.declaration->kind == Declaration::Kind::enumeration);
}

std::string string_literal(std::string_view text) { return fmt::format("\"{}\"", escaped(text, false)); }

std::string literal(const Value& value, const Type& type) {
  const Type& real = type.resolved();
  if (const auto* integer = std::get_if<Integer>(&value))
    return is_bitmask(real) ? fmt::format("{}{{{}}}", type_name(real), integer_literal(*integer))
                            : integer_literal(*integer);
  if (const auto* boolean = std::get_if<bool>(&value)) return *boolean ? "true" : "false";
  if (const auto* text = std::get_if<std::string>(&value)) {
    return real.kind == Type::Kind::wide_string ? fmt::format("u\"{}\"", escaped(*text, true))
                                                : string_literal(*text);
  }
  if (const auto* number = std::get_if<double>(&value)) return real_literal(*number, real);
  if (const auto* character = std::get_if<Character>(&value)) {
    const std::uint32_t code = character->code;
    const bool is_plain = code >= ' ' && code <= '~' && code != '\'' && code != '\\';
    return fmt::format("{}'{}'", real.primitive == Primitive::char16 ? "u" : "",
                       is_plain ? std::string(1, static_cast<char>(code)) : fmt::format("\\x{:x}", code));
  }
  const auto& [enumeration, index] = std::get<Enumerator>(value);
  return qualified_name(*enumeration) + "::" + identifier(enumeration->members[index].name);
}

}  // namespace wirecall::idl::cpp
