#include "fields.hpp"

#include <algorithm>
#include <charconv>

#include <fmt/core.h>

#include <wirecall/rtps/detail/log.hpp>

namespace wirecall::profiles {
namespace {

using rtps::quote;

std::optional<std::vector<std::uint8_t>> from_base64(std::string_view text) {
  constexpr std::string_view alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::vector<std::uint8_t> bytes;
  std::size_t bits = 0;
  std::size_t count = 0;
  for (const char c : text) {
    if (std::string_view{"= \t\r\n"}.find(c) != std::string_view::npos) continue;
    if (alphabet.find(c) == std::string_view::npos) return std::nullopt;
    bits = bits << 6 | alphabet.find(c);
    count += 6;
    if (count >= 8) bytes.push_back(static_cast<std::uint8_t>(bits >> (count -= 8)));
  }
  return bytes;
}

std::optional<std::int64_t> to_number(std::string_view word, int base = 10) {
  if (word.starts_with("DURATION_INFINIT")) return Fields::infinite;
  if (word.starts_with("DURATION_ZERO")) return 0;
  if (word == "LENGTH_UNLIMITED") return -1;
  const bool is_hex = word.starts_with("0X");
  word.remove_prefix(is_hex ? 2 : word.starts_with('+') ? 1 : 0);
  std::int64_t value = 0;
  const auto [end, error] =
      std::from_chars(word.data(), word.data() + word.size(), value, is_hex ? 16 : base);
  return error == std::errc{} && end == word.data() + word.size() ? std::optional{value} : std::nullopt;
}

}  // namespace

void Fields::add(Element policy, const std::string& name) {
  if (!text_of(policy).empty())
    documents_.refuse(policy,
                      quote(name_of(policy)) + " holds text; put the value in an element such as <kind>");
  documents_.allow_attributes(policy, {});
  for (const Element field : elements_in(policy)) {
    documents_.allow_attributes(field, {});
    // The two spellings of an octet sequence replace each other.
    set(fmt::format("{}/{}", name, name_of(field) == "valueB64" ? "value" : name_of(field)), field);
  }
}

Element Fields::take(const std::string& field) {
  const auto found = fields_.extract(field);
  return found ? found.mapped() : Element{};
}

std::string Fields::word(Element element) const {
  std::string text = documents_.value_of(element);
  for (char& c : text) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  return text.substr(text.starts_with("DDS_") ? 4 : 0);
}

std::int64_t Fields::number(Element element, std::int64_t least, std::int64_t most) const {
  const auto value = to_number(word(element));
  if (value && *value >= least && *value <= most) return *value;
  documents_.refuse(element,
                    fmt::format("{} is not a usable {}; give a number from {} to {}",
                                quote(documents_.value_of(element)), quote(name_of(element)), least, most));
}

bool Fields::flag(Element element) const {
  const std::string text = word(element);
  if (is_among(text, " TRUE 1 YES BOOLEAN_TRUE ")) return true;
  if (is_among(text, " FALSE 0 NO BOOLEAN_FALSE ")) return false;
  documents_.refuse(element, fmt::format("{} is not a value of {}; give true or false",
                                         quote(documents_.value_of(element)), quote(name_of(element))));
}

void Fields::take(const std::string& field, bool& flag) {
  if (const Element element = take(field)) flag = this->flag(element);
}

std::optional<std::size_t> Fields::take_choice(const std::string& field,
                                               std::initializer_list<std::string_view> words,
                                               std::string_view suffix, std::size_t supported) {
  const Element element = take(field);
  if (!element) return std::nullopt;
  std::string given = word(element);
  if (given.ends_with(suffix)) given.resize(given.size() - suffix.size());
  const auto index = static_cast<std::size_t>(std::ranges::find(words, given) - words.begin());
  if (index < supported) return index;

  const std::string text = documents_.value_of(element);
  // Fast DDS's files have only the short forms.
  const std::string_view ending = element.path().find("/profiles/") == std::string::npos ? suffix : "";
  std::string remedy;
  for (std::size_t i = 0; i < supported; ++i)
    remedy.append(i == 0 ? "; give " : " or ").append(words.begin()[i]).append(ending);
  if (index < words.size()) {
    documents_.refuse<dds::core::UnsupportedError>(
        element, fmt::format("{} {} is not supported{}", field, text, remedy));
  }
  documents_.refuse(element, fmt::format("{} is not a value of {}{}", quote(text), field, remedy));
}

Duration Fields::duration(Element element) const {
  constexpr std::int64_t all_ones = 0xffffffff;
  std::int64_t seconds = text_of(element).empty() ? 0 : number(element, infinite, infinite);
  std::int64_t nanoseconds = 0;
  for (const Element part : elements_in(element)) {
    const std::string_view name = name_of(part);
    if (name != "sec" && name != "nanosec")
      documents_.refuse(part, quote(name) + " is not a part of a duration; give sec and nanosec");
    const auto value = to_number(word(part));
    if (value == infinite || value == all_ones) {
      seconds = infinite;
    } else if (name == "sec") {
      seconds = std::max(seconds, number(part, 0, infinite));
    } else {
      nanoseconds = number(part, 0, infinite - 1);
    }
  }
  return std::chrono::seconds{seconds} + std::chrono::nanoseconds{nanoseconds};
}

void Fields::take(const std::string& field, Duration& duration) {
  if (const Element element = take(field)) duration = this->duration(element);
}

std::vector<std::uint8_t> Fields::octets(Element element) const {
  if (name_of(element) == "valueB64") {
    if (auto bytes = from_base64(documents_.value_of(element))) return *bytes;
    documents_.refuse(element, "this is not Base64; correct it, or list the numbers in <value>");
  }
  std::string text = word(element);
  for (const Element item : elements_in(element)) text += word(item) + ",";
  std::erase_if(text, [](char c) { return c >= 0 && c <= ' '; });
  const bool is_fast_dds = name_of(element.parent()) == "userData";
  std::vector<std::uint8_t> bytes;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find(is_fast_dds ? '.' : ',', start), text.size());
    const auto value = to_number(std::string_view{text}.substr(start, end - start), is_fast_dds ? 16 : 10);
    if (!value || *value < 0 || *value > 255) {
      documents_.refuse(
          element,
          is_fast_dds
              ? "this is not a list of octets; give hexadecimal numbers with dots between"
              : "this is not a list of octets; give numbers to 255 with commas between, or use <valueB64>");
    }
    bytes.push_back(static_cast<std::uint8_t>(*value));
  }
  return bytes;
}

}  // namespace wirecall::profiles
