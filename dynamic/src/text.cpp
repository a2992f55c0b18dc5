#include "text.hpp"

#include <charconv>
#include <cmath>

#include <fmt/core.h>

#include <wirecall/rtps/detail/log.hpp>

#include "idl/forms.hpp"
#include "idl/source.hpp"

namespace wirecall::detail {
namespace {

bool has_primitive(const xtypes::Type& type, xtypes::Primitive primitive) {
  return type.kind == xtypes::Type::Kind::primitive && type.primitive == primitive;
}

bool is_character(const xtypes::Type& type) {
  return has_primitive(type, xtypes::Primitive::char8) || has_primitive(type, xtypes::Primitive::char16);
}

std::string_view without_blanks(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

template <class Number>
std::optional<Number> parse_whole(std::string_view text) {
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc{} && end == text.data() + text.size() ? std::optional{number} : std::nullopt;
}

/// Also with a sign, or with a fraction of zeros, as some programs write whole numbers.
std::optional<xtypes::Integer> parse_integer(std::string_view text) {
  const bool is_negative = text.starts_with('-');
  if (is_negative || text.starts_with('+')) text.remove_prefix(1);
  if (const std::size_t point = text.find('.');
      point != std::string_view::npos && text.find_first_not_of('0', point + 1) == std::string_view::npos)
    text = text.substr(0, point);
  const auto magnitude = parse_whole<std::uint64_t>(text);
  return magnitude ? std::optional{xtypes::Integer{*magnitude, is_negative && *magnitude != 0}}
                   : std::nullopt;
}

class Filler {
  using Kind = xtypes::Type::Kind;

 public:
  Filler(Author author, std::string path)
      : is_strict_{author != Author::peer}, needs_all_{author == Author::user}, path_{std::move(path)} {}

  void fill(const Place& value, const Tree& tree) {
    const xtypes::Type& type = value.type();
    if (type.kind == Kind::string || type.kind == Kind::wide_string) return fill_string(value, tree);
    if (is_character(type)) return fill_character(value, tree);
    if (value.is(xtypes::Declaration::Kind::bitmask)) return fill_bitmask(value, tree);
    if (type.kind == Kind::primitive || value.is(xtypes::Declaration::Kind::enumeration)) {
      fill_scalar(value, tree);
      if (!value.is_in_range())
        refuse(fmt::format("it is {}; give {}", scalar_text(value), range_text(*value.range())));
      return;
    }
    if (type.kind == Kind::map) return fill_map(value, tree);
    if (type.declaration == nullptr) return fill_list(value, tree);
    expect(Tree::Kind::object, tree, value);
    value.is(xtypes::Declaration::Kind::union_) ? fill_union(value, tree) : fill_members(value, tree);
  }

 private:
  [[noreturn]] void refuse(std::string_view why) const {
    throw dds::core::InvalidArgumentError{fmt::format("{}: {}", path_.empty() ? "the value" : path_, why)};
  }

  [[noreturn]] void refuse_as(const Tree& tree, const Place& value, std::string_view remedy) const {
    constexpr std::array kinds{"null", "", "", "a list", "an object", "this content"};
    const bool has_text = tree.kind == Tree::Kind::literal || tree.kind == Tree::Kind::string ||
                          (tree.kind == Tree::Kind::element && tree.children.empty());
    refuse(fmt::format(
        "{} is no {}; give {}",
        has_text ? rtps::quote(tree.text.substr(0, 60)) : kinds.at(static_cast<std::size_t>(tree.kind)),
        spell(value.declared_type()), remedy));
  }

  void expect(Tree::Kind kind, const Tree& tree, const Place& value) const {
    if (tree.kind == kind || (tree.kind == Tree::Kind::element && without_blanks(tree.text).empty())) return;
    refuse_as(tree, value,
              tree.kind == Tree::Kind::element ? "elements"
              : kind == Tree::Kind::list       ? "a list in [ ]"
                                               : "an object in { }");
  }

  static std::optional<std::string_view> word_of(const Tree& tree) {
    const bool has_text = tree.kind == Tree::Kind::literal || tree.kind == Tree::Kind::string ||
                          tree.kind == Tree::Kind::element;
    return has_text && tree.children.empty() ? std::optional{without_blanks(tree.text)} : std::nullopt;
  }

  static std::string names_in(const xtypes::Declaration& type) {
    std::string names;
    for (const xtypes::Member* member : type.all_members()) {
      if (member->name == ros_filler) continue;
      if (names.size() > 300) return names + " or others";
      names.append(names.empty() ? "" : ", ").append(member->name);
    }
    return names.empty() ? "nothing" : names;
  }

  template <class Real>
  void fill_real(const Place& value, const Tree& tree, std::string_view word) const {
    const auto number = parse_whole<Real>(word.substr(word.starts_with('+') ? 1 : 0));
    if (!number) refuse_as(tree, value, "a number within its range");
    value.set_real(*number);
  }

  void fill_scalar(const Place& value, const Tree& tree) const {
    const xtypes::Type& type = value.type();
    const std::string_view word = word_of(tree).value_or("");
    const auto integer = parse_integer(word);
    if (type.declaration != nullptr) {
      const std::vector<xtypes::Member>& all = type.declaration->members;
      const auto found = std::ranges::find_if(all, [&](const xtypes::Member& it) {
        return it.name == word || xtypes::Integer::of(it.number) == integer;
      });
      if (found == all.end()) refuse_as(tree, value, "one of " + names_in(*type.declaration));
      return value.set_bits(static_cast<std::uint64_t>(found->number));
    }
    if (type.primitive == xtypes::Primitive::float32) return fill_real<float>(value, tree, word);
    if (type.primitive == xtypes::Primitive::float64) return fill_real<double>(value, tree, word);
    if (type.primitive == xtypes::Primitive::float128) return fill_real<long double>(value, tree, word);
    if (type.primitive == xtypes::Primitive::boolean) {
      if (word != "true" && word != "false" && word != "1" && word != "0")
        refuse_as(tree, value, "true or false");
      return value.set_bits(word == "true" || word == "1" ? 1 : 0);
    }
    if (!integer || !value.holds(*integer)) refuse_as(tree, value, "a whole number within its range");
    value.set_bits(static_cast<std::uint64_t>(integer->wrapped()));
  }

  /// Of a list of numbers, which stands for what is no Unicode.
  std::u16string units_in(const Tree& tree, const Place& value, bool is_wide) const {
    std::u16string units;
    for (const Tree& child : tree.children) {
      const auto unit = parse_whole<std::uint16_t>(child.kind == Tree::Kind::literal ? child.text : "");
      if (!unit || (!is_wide && *unit > 0xff)) refuse_as(tree, value, "text in quotes");
      units += static_cast<char16_t>(*unit);
    }
    return units;
  }

  void fill_character(const Place& value, const Tree& tree) const {
    const bool is_wide = value.type().primitive == xtypes::Primitive::char16;
    const std::u16string units =
        tree.kind == Tree::Kind::list ? units_in(tree, value, is_wide) : wide_units(wide_bytes(tree.text));
    if (tree.kind == Tree::Kind::literal || units.size() != 1 || (!is_wide && units.front() > 0xff))
      refuse_as(tree, value, "one character in quotes");
    value.set_bits(units.front());
  }

  void check_bound(const Place& value, std::size_t size) const {
    if (value.type().bound == 0 || size <= value.type().bound) return;
    if (!is_strict_ && value.try_construct() == TryConstruct::trim) return trim(value);
    refuse(fmt::format("its size is {}, and {} allows {}; shorten it", size, spell(value.declared_type()),
                       value.type().bound));
  }

  void fill_string(const Place& value, const Tree& tree) const {
    const bool is_wide = value.type().kind == Kind::wide_string;
    std::string& bytes = (value.cell() = {.is_set = true}).bytes;
    if (tree.kind == Tree::Kind::list) {
      const std::u16string units = units_in(tree, value, is_wide);
      if (is_wide) bytes = wide_bytes(units);
      if (!is_wide)
        std::ranges::transform(units, std::back_inserter(bytes),
                               [](char16_t unit) { return static_cast<char>(unit); });
    } else {
      if (!word_of(tree) || tree.kind == Tree::Kind::literal) refuse_as(tree, value, "text in quotes");
      bytes = is_wide ? wide_bytes(tree.text) : tree.text;
    }
    check_bound(value, bytes.size() / (is_wide ? 2 : 1));
  }

  void fill_bitmask(const Place& value, const Tree& tree) const {
    const xtypes::Declaration& type = *value.type().declaration;
    std::uint64_t bits = 0;
    const auto add = [&](const Tree& part) {
      if (!word_of(part)) refuse_as(part, value, "a list of its flags, " + names_in(type));
      for (std::string_view rest = *word_of(part); !rest.empty();) {
        const std::string_view word = rest.substr(0, rest.find_first_of(" \t\r\n"));
        rest = without_blanks(rest.substr(word.size()));
        const std::size_t index = index_of(type, word);
        const auto number = index != type.member_count()
                                ? xtypes::Integer{std::uint64_t{1} << type.member_at(index).number}
                                : parse_integer(word);
        if (!number || !value.holds(*number))
          refuse_as(part, value, "a list of its flags, " + names_in(type));
        bits |= number->magnitude;
      }
    };
    tree.kind == Tree::Kind::list ? void(std::ranges::for_each(tree.children, add)) : add(tree);
    value.set_bits(bits);
  }

  void fill_part(const Place& part, const Tree& tree, std::string_view step) {
    const std::size_t length = path_.size();
    path_.append(path_.empty() || step.starts_with('[') ? "" : ".").append(step);
    try {
      fill(part, tree);
    } catch (const dds::core::InvalidArgumentError&) {
      if (is_strict_ || part.try_construct() != TryConstruct::use_default) throw;
      part.replace({});
    }
    path_.resize(length);
  }

  void fill_list(const Place& value, const Tree& tree) {
    expect(Tree::Kind::list, tree, value);
    const std::size_t size = tree.children.size();
    if (value.type().kind == Kind::array && size != value.size())
      refuse(fmt::format("it has {} elements; give {}", size, value.size()));
    value.set();
    resize(value, size);
    for (std::size_t i = 0; i < size; ++i) fill_part(value.part(i), tree.children[i], fmt::format("[{}]", i));
    check_bound(value, size);
  }

  /// An object by its keys, or else a list of entries that each have a key and a value.
  void fill_map(const Place& value, const Tree& tree) {
    if (tree.kind != Tree::Kind::list) expect(Tree::Kind::object, tree, value);
    value.set();
    resize(value, 2 * tree.children.size());
    for (std::size_t i = 0; const Tree& entry : tree.children) {
      const std::vector<Tree>& pair = entry.children;
      const bool is_named = tree.kind == Tree::Kind::object;
      const std::string step =
          is_named ? "[" + rtps::quote(entry.name.substr(0, 60)) + "]" : fmt::format("[{}]", i / 2);
      const auto part = [&](std::string_view name) { return std::ranges::find(pair, name, &Tree::name); };
      if (!is_named && (pair.size() != 2 || part("key") == pair.end() || part("value") == pair.end()))
        refuse("an entry is no pair; give each a key and a value");
      fill_part(value.part(i++), is_named ? Tree{Tree::Kind::string, {}, entry.name} : *part("key"), step);
      fill_part(value.part(i++), is_named ? entry : *part("value"), step);
    }
    if (!value.sort_entries()) refuse("a key occurs twice; keep one");
    check_bound(value, value.size());
  }

  void fill_members(const Place& value, const Tree& tree) {
    const xtypes::Declaration& type = *value.type().declaration;
    std::vector<bool> seen(type.member_count());
    value.set();
    for (std::size_t index = 0; const Tree& child : tree.children) {
      index = index_of(type, child.name, index);
      if (index == seen.size() && !is_strict_) continue;
      if (index == seen.size())
        refuse(fmt::format("there is no {} here; give {}", rtps::quote(child.name.substr(0, 60)),
                           names_in(type)));
      if (seen[index]) refuse(fmt::format("'{}' is given twice; keep one", child.name));
      seen[index] = true;
      if (child.kind != Tree::Kind::null || !type.member_at(index).is_optional)
        fill_part(value.part(index), child, child.name);
      ++index;
    }
    for (std::size_t i = 0; i < seen.size() && needs_all_; ++i) {
      const xtypes::Member& member = type.member_at(i);
      if (!seen[i] && !member.is_optional && xtypes::default_of(member.type, &member) == nullptr)
        refuse(fmt::format("'{}' is missing; give it as {}", member.name, spell(member.type)));
    }
  }

  void fill_union(const Place& value, const Tree& tree) {
    const xtypes::Declaration& type = *value.type().declaration;
    std::span<const Tree> parts = tree.children;
    const Tree* given = nullptr;
    if (!parts.empty() &&
        parts.front().name == (tree.kind == Tree::Kind::element ? "discriminator" : "$discriminator")) {
      given = &parts.front();
      parts = parts.subspan(1);
    } else if (parts.size() == 2 && parts.back().name == "$discriminator") {
      given = &parts.back();
      parts = parts.first(1);
    }
    if (given != nullptr) {
      Cell cell;
      fill_part({type.type, &cell}, *given, "discriminator");
      value.set_discriminator(Place{type.type, &cell}.integer().wrapped());
      if (value.branch() == nullptr && (parts.empty() || !is_strict_)) return;
    }
    const std::size_t index = parts.size() == 1 ? index_of(type, parts.front().name) : type.members.size();
    if (index == type.members.size()) refuse("it must have exactly one of " + names_in(type));
    if (given != nullptr && value.branch() != &type.members[index])
      refuse(fmt::format("the discriminator does not select '{}'; leave it out", parts.front().name));
    fill_part(value.open(index), parts.front(), parts.front().name);
  }

  bool is_strict_;
  bool needs_all_;
  std::string path_;
};

}  // namespace

std::u16string wide_units(std::string_view bytes) {
  std::u16string units(bytes.size() / 2, u'\0');
  std::ranges::copy(bytes, reinterpret_cast<char*>(units.data()));
  return units;
}

std::string wide_bytes(std::u16string_view units) {
  return {reinterpret_cast<const char*>(units.data()), 2 * units.size()};
}

std::string wide_bytes(std::string_view utf8) {
  std::u16string units;
  while (!utf8.empty()) {
    const char32_t code = idl::take_utf8(utf8);
    if (code > 0xffff) units += static_cast<char16_t>(0xd7c0 + (code >> 10));
    units += static_cast<char16_t>(code > 0xffff ? 0xdc00 | (code & 0x3ff) : code);
  }
  return wide_bytes(units);
}

std::optional<Characters> characters_of(const Place& value) {
  const xtypes::Type& type = value.type();
  Characters text;
  if (type.kind == xtypes::Type::Kind::string) {
    const std::string bytes = value.bytes();
    for (std::string_view rest = bytes; !rest.empty();) idl::append_utf8(text.utf8, idl::take_utf8(rest));
    text.is_unicode = text.utf8 == bytes;
    std::ranges::transform(bytes, std::back_inserter(text.units),
                           [](char byte) { return static_cast<unsigned char>(byte); });
    return text;
  }
  if (type.kind != xtypes::Type::Kind::wide_string && !is_character(type)) return std::nullopt;
  const std::u16string units =
      is_character(type) ? std::u16string(1, static_cast<char16_t>(value.bits())) : wide_units(value.bytes());
  text.units.assign(units.begin(), units.end());
  for (std::size_t i = 0; i < units.size(); ++i) {
    char32_t code = units[i];
    if (code >> 10 == 0x36 && units[i + 1] >> 10 == 0x37)
      code = 0x10000 + ((code & 0x3ff) << 10 | (units[++i] & 0x3ffU));
    text.is_unicode = text.is_unicode && code >> 11 != 0x1b;
    idl::append_utf8(text.utf8, code);
  }
  return text;
}

std::string scalar_text(const Place& value) {
  const xtypes::Type& type = value.type();
  if (type.declaration != nullptr) return enumerator_with(type, value.bits())->name;
  if (type.primitive == xtypes::Primitive::boolean) return value.bits() != 0 ? "true" : "false";
  if (!xtypes::is_floating(type.primitive))
    return fmt::format("{}{}", value.integer().negative ? "-" : "", value.integer().magnitude);
  const long double real = value.real();
  if (!std::isfinite(real)) return std::isnan(real) ? "NaN" : real < 0 ? "-INF" : "INF";
  // The shortest digits that give the same number again.
  std::array<char, 64> digits{};
  const auto shortest = [&](auto number) {
    return std::string{digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr};
  };
  return type.primitive == xtypes::Primitive::float32   ? shortest(static_cast<float>(real))
         : type.primitive == xtypes::Primitive::float64 ? shortest(static_cast<double>(real))
                                                        : shortest(real);
}

std::string range_text(const xtypes::Range& range) {
  if (range.min && range.max)
    return fmt::format("a number from {} to {}", idl::idl_literal(*range.min), idl::idl_literal(*range.max));
  return fmt::format("a number of at {} {}", range.min ? "least" : "most",
                     idl::idl_literal(range.min ? *range.min : *range.max));
}

std::vector<std::string> flags_of(const Place& mask) {
  std::vector<std::string> names;
  std::uint64_t rest = mask.bits();
  for (const xtypes::Member* flag : mask.type().declaration->all_members()) {
    const std::uint64_t bit = std::uint64_t{1} << flag->number;
    if ((rest & bit) != 0) names.push_back(flag->name);
    rest &= ~bit;
  }
  if (rest != 0) names.push_back(std::to_string(rest));
  return names;
}

Place discriminator_of(const Place& value, Cell& cell) {
  const Place discriminator{value.type().declaration->type, &cell};
  discriminator.set_bits(static_cast<std::uint64_t>(value.discriminator()));
  return discriminator;
}

void check_output(const std::string& text) {
  if (text.size() > text_limits::output_size)
    throw cdr::EncodeError{
        fmt::format("a value takes more than {} MiB as text; use XCDR", text_limits::output_size >> 20)};
}

void fill(const Place& value, const Tree& tree, Author author, std::string path) {
  Filler{author, std::move(path)}.fill(value, tree);
}

}  // namespace wirecall::detail
