#include "ros_literals.hpp"

#include <charconv>

#include "forms.hpp"
#include "scopes.hpp"

namespace wirecall::idl {
namespace {

/// In lower case, and without the underscores that Python allows between digits.
std::optional<std::string> plain_number(std::string_view text) {
  const auto is_digit = [](char c) { return (c >= '0' && c <= '9') || (c >= 'a' && c <= 'f'); };
  const std::string lower = lower_case(text);
  std::string number;
  for (std::size_t i = 0; i < lower.size(); ++i) {
    if (lower[i] != '_') {
      number += lower[i];
    } else if (i == 0 || !is_digit(lower[i + 1]) ||
               (!is_digit(lower[i - 1]) && lower[i - 1] != 'x' && lower[i - 1] != 'o')) {
      return std::nullopt;
    }
  }
  return number;
}

/// A zero in front changes nothing, unlike in IDL.
std::optional<Value> read_unsigned(std::string_view digits, bool is_real) {
  const auto is_whole = [&](std::from_chars_result result) {
    return result.ec == std::errc{} && result.ptr == digits.data() + digits.size();
  };
  const int base = digits.starts_with("0x")   ? 16
                   : digits.starts_with("0o") ? 8
                   : digits.starts_with("0b") ? 2
                                              : 10;
  if (is_real && base == 10) {
    // Version 0.1.0 took the suffix of C, as in 1.5f.
    if (digits.ends_with('f') && digits != "inf") digits.remove_suffix(1);
    double real = 0;
    const bool is_number =
        !digits.starts_with('-') && is_whole(std::from_chars(digits.begin(), digits.end(), real));
    return is_number ? std::optional<Value>{real} : std::nullopt;
  }
  if (base != 10) digits.remove_prefix(2);
  Integer whole;
  return is_whole(std::from_chars(digits.begin(), digits.end(), whole.magnitude, base))
             ? std::optional<Value>{whole}
             : std::nullopt;
}

class LiteralReader {
 public:
  LiteralReader(std::string_view type, std::string_view text, Position position)
      : type_{type}, rest_{text}, position_{position} {}

  /// One that is not in quotes runs to the first of `ends`.
  std::string value(std::string_view ends) {
    const bool is_string = type_.starts_with("string") || type_.starts_with("wstring");
    if (is_string && (rest_.starts_with('"') || rest_.starts_with('\''))) return quoted();
    const std::string_view word = trimmed(rest_.substr(0, rest_.find_first_of(ends)));
    rest_.remove_prefix(std::min(rest_.find_first_of(ends), rest_.size()));
    if (is_string) return idl_literal(std::string{word});
    const std::string lower = lower_case(word);
    if (type_ == "boolean" && (lower == "true" || lower == "1" || lower == "false" || lower == "0"))
      return idl_literal(lower == "true" || lower == "1");

    const std::string number = plain_number(word).value_or("");
    const bool has_sign = number.starts_with('-') || number.starts_with('+');
    const auto magnitude = read_unsigned(std::string_view{number}.substr(has_sign ? 1 : 0),
                                         type_ == "float" || type_ == "double");
    if (!magnitude || type_ == "boolean")
      throw Error{position_, fmt::format("'{}' is no {}; give one", word, type_)};
    return (number.starts_with('-') ? "-" : "") + idl_literal(*magnitude);
  }

  std::string list() {
    if (!accept('[')) throw Error{position_, "the default of an array is a list; write it as [1, 2]"};
    std::string items;
    while (!accept(']')) {
      if (!items.empty() && !accept(',')) throw Error{position_, "a ',' or a ']' is missing; add it"};
      if (accept(']')) break;
      items.append(items.empty() ? "" : ", ").append(value(",]#"));
    }
    return "{" + items + "}";
  }

 private:
  bool accept(char symbol) {
    rest_ = trimmed(rest_);
    const bool is_there = rest_.starts_with(symbol);
    rest_ = trimmed(rest_.substr(is_there ? 1 : 0));
    return is_there;
  }

  std::string quoted() {
    const char quote = rest_.front();
    std::string text;
    for (std::size_t i = 1; i < rest_.size(); text += rest_[i++]) {
      if (rest_[i] == quote) {
        rest_.remove_prefix(i + 1);
        return idl_literal(text);
      }
      if (rest_[i] == '\\' && rest_.substr(i + 1).starts_with(quote)) ++i;
    }
    throw Error{position_, "this quotation does not end on its line; close it"};
  }

  std::string_view type_;
  std::string_view rest_;
  Position position_;
};

}  // namespace

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

std::string ros_literal(std::string_view type, bool is_list, std::string_view text, Position position) {
  LiteralReader reader{type, text, position};
  return is_list ? reader.list() : reader.value("#");
}

}  // namespace wirecall::idl
