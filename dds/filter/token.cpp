#include "token.hpp"

#include <algorithm>

#include <wirecall/rtps/detail/log.hpp>

namespace wirecall::filter {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
char capital(char c) { return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c; }

/// Removes the first character, and those after it for which `belongs(character, the one before)` holds.
template <class Belongs>
std::string take(std::string_view& rest, Belongs belongs) {
  std::size_t size = 1;
  while (size < rest.size() && belongs(rest[size], rest[size - 1])) ++size;
  std::string taken{rest.substr(0, size)};
  rest.remove_prefix(size);
  return taken;
}

// The standard lets a text begin with a left quote. Two quotes within it stand for one, as in SQL.
Token take_text(std::string_view& rest) {
  Token token{Token::Kind::text};
  for (std::size_t at = 1; at < rest.size(); ++at) {
    if (rest.substr(at).starts_with("''")) {
      ++at;
    } else if (rest[at] == '\'') {
      rest.remove_prefix(at + 1);
      return token;
    }
    token.text += rest[at];
  }
  throw Mistake{"a text has no closing quote; add one"};
}

Token take_token(std::string_view& rest) {
  const char first = rest.front();
  if (first == '\'' || first == '`') return take_text(rest);
  if (first == '%')
    return {Token::Kind::parameter, take(rest, [](char c, char) { return is_digit(c); }).substr(1)};
  if (is_letter(first)) {
    return {Token::Kind::name, take(rest, [](char c, char) {
              return is_letter(c) || is_digit(c) || c == '.' || c == '[' || c == ']';
            })};
  }
  if (is_digit(first) || first == '-' || first == '+' || first == '.') {
    return {Token::Kind::number, take(rest, [](char c, char before) {
              return is_letter(c) || is_digit(c) || c == '.' ||
                     ((c == '-' || c == '+') && capital(before) == 'E');
            })};
  }
  for (const std::string_view symbol : {"<=", ">=", "<>", "!=", "=", "<", ">", "(", ")"}) {
    if (!rest.starts_with(symbol)) continue;
    rest.remove_prefix(symbol.size());
    return {Token::Kind::symbol, std::string{symbol}};
  }
  throw Mistake{"the character " + rtps::quote(rest.substr(0, 1)) +
                " is not part of the language, which has comparisons with =, <>, <, <=, >, >=, LIKE and "
                "BETWEEN, texts in single quotes, and AND, OR and NOT"};
}

}  // namespace

bool Token::is(std::string_view word) const {
  return (kind == Kind::name || kind == Kind::symbol) && std::ranges::equal(text, word, {}, capital);
}

std::vector<Token> tokenize(std::string_view expression) {
  std::vector<Token> tokens;
  for (;;) {
    expression.remove_prefix(std::min(expression.find_first_not_of(" \t\r\n"), expression.size()));
    if (expression.empty()) break;
    tokens.push_back(take_token(expression));
  }
  tokens.emplace_back();
  return tokens;
}

}  // namespace wirecall::filter
