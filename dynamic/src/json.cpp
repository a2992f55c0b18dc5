// Values as JSON, in the manner of OMG's DDS-JSON.

#include <nlohmann/json.hpp>

#include <fmt/core.h>

#include "idl/source.hpp"
#include "text.hpp"

namespace wirecall::detail {
namespace {

class JsonWriter {
 public:
  explicit JsonWriter(bool hides_filler) : hides_filler_{hides_filler} {}

  void write(const Place& value) {
    const xtypes::Type& type = value.type();
    check_output(text);
    if (const auto characters = characters_of(value)) {
      if (characters->is_unicode) return quoted(characters->utf8);
      return each("[]", characters->units.size(),
                  [&](std::size_t i) { text += std::to_string(characters->units[i]); });
    }
    if (value.is(xtypes::Declaration::Kind::bitmask)) {
      const std::vector<std::string> flags = flags_of(value);
      return each("[]", flags.size(), [&](std::size_t i) { quoted(flags[i]); });
    }
    if (type.kind == xtypes::Type::Kind::primitive || value.is(xtypes::Declaration::Kind::enumeration))
      return write_scalar(value);
    const Depth depth{depth_};
    if (type.kind == xtypes::Type::Kind::map) return write_map(value);
    if (type.declaration == nullptr)
      return each("[]", value.size(), [&](std::size_t i) { write(value.part(i)); });
    text += '{';
    value.is(xtypes::Declaration::Kind::union_) ? write_union(value) : write_members(value);
    text += '}';
  }

  std::string text;

 private:
  void quoted(std::string_view utf8) { text += json_string(utf8); }

  template <class Write>
  void each(std::string_view brackets, std::size_t count, Write&& write_one) {
    text += brackets.front();
    for (std::size_t i = 0; i < count; ++i) {
      if (i != 0) text += ", ";
      write_one(i);
    }
    text += brackets.back();
  }

  void named(std::string_view name, const Place& value) {
    if (text.back() != '{') text += ", ";
    quoted(name);
    text += ": ";
    write(value);
  }

  // In quotes where a program that reads numbers as doubles would lose something.
  void write_scalar(const Place& value) {
    const xtypes::Type& type = value.type();
    const std::string word = scalar_text(value);
    if (word.ends_with("INF") && type.declaration == nullptr)
      return quoted(word == "INF" ? "Infinity" : "-Infinity");
    const bool is_bare =
        type.declaration == nullptr && word != "NaN" && type.primitive != xtypes::Primitive::float128 &&
        (xtypes::is_floating(type.primitive) || value.integer().magnitude < std::uint64_t{1} << 53);
    is_bare ? void(text += word == "-0" ? "-0.0" : word) : quoted(word);
  }

  void write_map(const Place& map) {
    std::vector<std::string> keys;
    for (std::size_t i = 0; i < map.size(); ++i) {
      const auto characters = characters_of(map.part(2 * i));
      if (characters && !characters->is_unicode) break;
      keys.push_back(characters ? characters->utf8 : scalar_text(map.part(2 * i)));
    }
    const bool is_by_name = keys.size() == map.size();
    each(is_by_name ? "{}" : "[]", map.size(), [&](std::size_t i) {
      if (is_by_name) {
        quoted(keys[i]);
        text += ": ";
        return write(map.part(2 * i + 1));
      }
      text += '{';
      named("key", map.part(2 * i));
      named("value", map.part(2 * i + 1));
      text += '}';
    });
  }

  void write_members(const Place& value) {
    for (std::size_t i = 0; i < value.size(); ++i) {
      const std::string& name = value.type().declaration->member_at(i).name;
      if (value.part(i).is_present() && (!hides_filler_ || name != ros_filler)) named(name, value.part(i));
    }
  }

  void write_union(const Place& value) {
    const xtypes::Member* const branch = value.branch();
    Cell cell;
    if (branch == nullptr || branch->is_default || branch->labels.size() != 1)
      named("$discriminator", discriminator_of(value, cell));
    if (branch != nullptr) named(branch->name, value.selected());
  }

  bool hides_filler_;
  std::size_t depth_ = 0;
};

/// nlohmann's events, as a tree that keeps each number's digits.
class JsonEvents {
 public:
  bool null() { return add(Tree::Kind::null, {}); }
  bool boolean(bool value) { return add(Tree::Kind::literal, value ? "true" : "false"); }
  bool number_integer(std::int64_t value) { return add(Tree::Kind::literal, std::to_string(value)); }
  bool number_unsigned(std::uint64_t value) { return add(Tree::Kind::literal, std::to_string(value)); }
  bool string(std::string& value) { return add(Tree::Kind::string, std::move(value)); }
  static bool binary(nlohmann::json::binary_t& /*value*/) { return false; }
  bool start_object(std::size_t /*size*/) { return open(Tree::Kind::object); }
  bool start_array(std::size_t /*size*/) { return open(Tree::Kind::list); }
  bool end_object() { return end_array(); }

  // The digits have the locale's decimal point.
  bool number_float(double /*value*/, std::string digits) {
    std::ranges::replace(digits, ',', '.');
    return add(Tree::Kind::literal, std::move(digits));
  }

  bool key(std::string& name) {
    name_ = std::move(name);
    return true;
  }

  bool end_array() {
    open_.pop_back();
    return true;
  }

  static bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                          const nlohmann::json::exception& error) {
    const std::string_view what = error.what();
    refuse(
        fmt::format("is malformed: {}; mend it there", idl::printable(what.substr(what.find(' ') + 1, 300))));
  }

  [[noreturn]] static void refuse(const std::string& why) {
    throw dds::core::InvalidArgumentError{"the JSON " + why};
  }

  Tree document;

 private:
  bool add(Tree::Kind kind, std::string text) {
    if (++count_ > text_limits::values)
      refuse(fmt::format("has more than {} values; use XCDR", text_limits::values));
    open_.back()->children.push_back({kind, std::exchange(name_, {}), std::move(text)});
    return true;
  }

  bool open(Tree::Kind kind) {
    if (open_.size() > text_limits::depth)
      refuse(fmt::format("is nested more than {} deep; flatten it", text_limits::depth));
    add(kind, {});
    open_.push_back(&open_.back()->children.back());
    return true;
  }

  std::vector<Tree*> open_{&document};
  std::string name_;
  std::size_t count_ = 0;
};

}  // namespace

std::string json_string(std::string_view text) {
  std::string json = "\"";
  while (!text.empty()) {
    const char32_t code = idl::take_utf8(text);
    std::string one;
    idl::append_utf8(one, code);
    if (const std::size_t at = std::string_view{"\"\\\n\t"}.find(one); at != std::string_view::npos) {
      json.append(1, '\\').append(1, "\"\\nt"[at]);
    } else {
      json += one == idl::printable(one) ? one : fmt::format("\\u{:04x}", std::uint32_t{code});
    }
  }
  return json + '"';
}

std::string write_json(const Place& value, bool hides_filler) {
  JsonWriter writer{hides_filler};
  writer.write(value);
  return std::move(writer.text);
}

Tree parse_json(std::string_view text) {
  if (text.size() > text_limits::input_size)
    JsonEvents::refuse(fmt::format("is larger than {} MiB; use XCDR", text_limits::input_size >> 20));
  // Windows saves UTF-16, and people add comments.
  const bool is_utf16 = text.find('\0') != std::string_view::npos;
  const std::string utf8 = is_utf16 ? idl::decode_source(text) : std::string{text};
  JsonEvents events;
  nlohmann::json::sax_parse(utf8, &events, nlohmann::json::input_format_t::json, true, true);
  return std::move(events.document.children.front());
}

}  // namespace wirecall::detail
