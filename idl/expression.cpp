#include "expression.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <utility>

#include <fmt/core.h>

#include "source.hpp"

namespace wirecall::idl {
namespace {

Value read_number(const Token& token) {
  std::string_view text = token.text;
  const auto is_whole = [&](std::from_chars_result result) {
    return result.ec == std::errc{} && result.ptr == text.data() + text.size();
  };
  const bool is_hex = text.starts_with("0x") || text.starts_with("0X");
  if (!is_hex && text.find_first_of(".eE") != std::string_view::npos) {
    text = text.substr(0, text.find_last_not_of("fFlL") + 1);
    double value = 0;
    if (is_whole(std::from_chars(text.data(), text.data() + text.size(), value))) return value;
  } else {
    const int decimal_or_octal = text.starts_with('0') ? 8 : 10;
    text = text.substr(0, text.find_last_not_of("uUlL") + 1).substr(is_hex ? 2 : 0);
    Integer value;
    if (is_whole(std::from_chars(text.data(), text.data() + text.size(), value.magnitude,
                                 is_hex ? 16 : decimal_or_octal)))
      return value;
  }
  throw Error{token.position,
              "this is not a number of at most 64 bits; write one such as 42, 0x2a, 052 or 4.2e1"};
}

/// Removes what follows a backslash.
char32_t take_escape(std::string_view& text, Position position) {
  constexpr std::string_view letters = "ntvbrfa\\?'\"";
  constexpr std::string_view meanings = "\n\t\v\b\r\f\a\\?'\"";
  const char first = text.front();
  if (const std::size_t known = letters.find(first); known != std::string_view::npos) {
    text.remove_prefix(1);
    return static_cast<char32_t>(meanings[known]);
  }
  const bool is_hex = first == 'x' || first == 'u';
  const std::string_view digits = is_hex ? text.substr(1, first == 'x' ? 2 : 4) : text.substr(0, 3);
  std::uint32_t code = 0;
  const auto [end, error] =
      std::from_chars(digits.data(), digits.data() + digits.size(), code, is_hex ? 16 : 8);
  if (error != std::errc{})
    throw Error{position, "this literal has an unknown escape; for a backslash write two"};
  text.remove_prefix(static_cast<std::size_t>(end - text.data()));
  return code;
}

std::u32string read_characters(const Token& token) {
  std::u32string codes;
  for (std::string_view text = token.text; !text.empty();) {
    const char32_t code = take_utf8(text);
    codes += code == '\\' ? take_escape(text, token.position) : code;
  }
  return codes;
}

Integer checked(bool overflows, Integer value, Position position) {
  if (overflows) throw Error{position, "this result does not fit in 64 bits; use smaller numbers"};
  return {value.magnitude, value.negative && value.magnitude != 0};
}

Integer add(Integer a, Integer b, Position position) {
  if (a.negative == b.negative)
    return checked(a.magnitude > ~b.magnitude, {a.magnitude + b.magnitude, a.negative}, position);
  if (a.magnitude < b.magnitude) std::swap(a, b);
  return checked(false, {a.magnitude - b.magnitude, a.negative}, position);
}

Integer multiply(Integer a, Integer b, Position position) {
  Integer product{0, a.negative != b.negative};
  const bool overflows = __builtin_mul_overflow(a.magnitude, b.magnitude, &product.magnitude);
  return checked(overflows, product, position);
}

std::optional<bool> compare(std::string_view op, Integer a, Integer b) {
  if (op == "||") return a.magnitude != 0 || b.magnitude != 0;
  if (op == "&&") return a.magnitude != 0 && b.magnitude != 0;
  if (op == "==" || op == "!=") return (a == b) == (op == "==");
  if (op == "<" || op == ">=") return is_less(a, b) == (op == "<");
  if (op == ">" || op == "<=") return is_less(b, a) == (op == ">");
  return std::nullopt;
}

Integer combine_bits(std::string_view op, Integer a, Integer b) {
  const auto bitwise = [&](auto x, auto y) {
    if (op == "&") return x & y;
    return op == "|" ? x | y : x ^ y;
  };
  const std::int64_t bits = bitwise(a.wrapped(), b.wrapped());
  return bitwise(int{a.negative}, int{b.negative}) != 0 ? Integer::of(bits)
                                                        : Integer{static_cast<std::uint64_t>(bits)};
}

Integer apply(std::string_view op, Integer a, Integer b, Position position) {
  if (const auto holds = compare(op, a, b)) return {*holds ? 1U : 0U};
  if (op == "+" || op == "-") return add(a, {b.magnitude, b.negative != (op == "-")}, position);
  if (op == "*") return multiply(a, b, position);
  if (op == "/" || op == "%") {
    if (b.magnitude == 0) throw Error{position, "this divides by zero; change the divisor"};
    return checked(false,
                   op == "/" ? Integer{a.magnitude / b.magnitude, a.negative != b.negative}
                             : Integer{a.magnitude % b.magnitude, a.negative},
                   position);
  }
  if (op == "<<" || op == ">>") {
    if (b.negative || b.magnitude > 63) throw Error{position, "this shift is out of range; shift by 0 to 63"};
    if (op == "<<") return multiply(a, {std::uint64_t{1} << b.magnitude}, position);
    return a.negative ? Integer::of(a.wrapped() >> b.magnitude) : Integer{a.magnitude >> b.magnitude};
  }
  return combine_bits(op, a, b);
}

std::optional<double> as_real(const Value& value) {
  if (const auto* integer = std::get_if<Integer>(&value))
    return static_cast<double>(integer->magnitude) * (integer->negative ? -1 : 1);
  return std::holds_alternative<double>(value) ? std::optional{std::get<double>(value)} : std::nullopt;
}

/// As in C, a character, a boolean and an enumerator each have a number.
std::optional<Integer> as_integer(const Value& value) {
  if (const auto* integer = std::get_if<Integer>(&value)) return *integer;
  if (std::holds_alternative<double>(value) || std::holds_alternative<std::string>(value))
    return std::nullopt;
  return Integer::of(number_of(value));
}

Value apply(std::string_view op, const Value& a, const Value& b, Position position) {
  if (const auto x = as_integer(a), y = as_integer(b); x && y) return apply(op, *x, *y, position);
  const auto x = as_real(a);
  const auto y = as_real(b);
  if (!x || !y || op.find_first_of("+-*/") == std::string_view::npos || (op == "/" && *y == 0))
    throw Error{position, fmt::format("'{}' cannot be applied to these values; give it integers", op)};
  const double result = op == "+" ? *x + *y : op == "-" ? *x - *y : op == "*" ? *x * *y : *x / *y;
  if (!std::isfinite(result) && std::isfinite(*x) && std::isfinite(*y))
    throw Error{position, "this result does not fit in a double; use smaller numbers"};
  return result;
}

class Evaluator {
 public:
  explicit Evaluator(const Expression& expression) : expression_{expression}, in_{expression.in} {}

  Value conditional(bool is_in_template) {
    const Position position = in_.peek().position;
    const Nesting nesting{depth_, position, "the parts of this expression"};
    Value condition = binary(1, is_in_template);
    if (!in_.accept("?")) return condition;
    const bool holds = is_true(condition, position);
    Value if_true = skipped_if(!holds, [&] { return conditional(false); });
    in_.expect(":");
    Value if_false = skipped_if(holds, [&] { return conditional(is_in_template); });
    return holds ? if_true : if_false;
  }

 private:
  static bool is_true(const Value& value, Position position) {
    return apply("!=", value, Value{Integer{}}, position) != Value{Integer{}};
  }

  /// A part whose value does not matter is read but not worked out, since it may divide by zero.
  template <class Read>
  Value skipped_if(bool is_skipped, Read read) {
    const bool was_skipping = std::exchange(is_skipping_, is_skipping_ || is_skipped);
    Value value = read();
    is_skipping_ = was_skipping;
    return value;
  }

  Value binary(int lowest_precedence, bool is_in_template) {
    Value left = unary();
    for (;;) {
      const Position position = in_.peek().position;
      const bool shifts_right = in_.peek().is(">") && in_.peek(1).is(">") && in_.peek(1).is_glued;
      const std::string_view op = shifts_right ? ">>" : in_.peek().text;
      const int precedence = in_.peek().kind == Token::Kind::symbol ? precedence_of(op) : 0;
      if (precedence < lowest_precedence || (is_in_template && op.starts_with('>'))) return left;
      in_.take();
      if (shifts_right) in_.take();
      const bool is_decided = (op == "&&" || op == "||") && is_true(left, position) == (op == "||");
      const Value right = skipped_if(is_decided, [&] { return binary(precedence + 1, is_in_template); });
      left = is_skipping_ ? Integer{} : apply(op, left, right, position);
    }
  }

  static int precedence_of(std::string_view op) {
    constexpr std::array<std::pair<std::string_view, int>, 18> table{{{"||", 1},
                                                                      {"&&", 2},
                                                                      {"|", 3},
                                                                      {"^", 4},
                                                                      {"&", 5},
                                                                      {"==", 6},
                                                                      {"!=", 6},
                                                                      {"<", 7},
                                                                      {">", 7},
                                                                      {"<=", 7},
                                                                      {">=", 7},
                                                                      {"<<", 8},
                                                                      {">>", 8},
                                                                      {"+", 9},
                                                                      {"-", 9},
                                                                      {"*", 10},
                                                                      {"/", 10},
                                                                      {"%", 10}}};
    const auto* found = std::ranges::find(table, op, &std::pair<std::string_view, int>::first);
    return found == table.end() ? 0 : found->second;
  }

  Value unary() {
    const Position position = in_.peek().position;
    const Nesting nesting{depth_, position, "the parts of this expression"};
    if (in_.accept("-")) {
      const Value value = unary();
      // Subtracting from zero would lose the sign of -0.0.
      return std::holds_alternative<double>(value) ? -std::get<double>(value)
                                                   : apply("-", Value{Integer{}}, value, position);
    }
    if (in_.accept("+")) return apply("+", Value{Integer{}}, unary(), position);
    if (in_.accept("!")) return apply("==", Value{Integer{}}, unary(), position);
    if (in_.accept("~")) {
      const Primitive type = expression_.bits_of_complement;
      const Integer all_ones =
          holds(type, Integer::of(-1)) ? Integer::of(-1) : Integer{~std::uint64_t{0} >> (64 - bits_of(type))};
      return apply("-", Value{all_ones}, unary(), position);
    }
    if (!in_.accept("(")) return primary();
    --depth_;  // a pair of parentheses is one level
    Value value = conditional(false);
    ++depth_;
    in_.expect(")");
    return value;
  }

  Value primary() {
    const Token& token = in_.peek();
    if (token.kind == Token::Kind::word || token.is("::")) return expression_.named_value(in_);
    if (token.kind == Token::Kind::number) return read_number(in_.take());
    if (token.kind == Token::Kind::character) {
      const std::u32string codes = read_characters(in_.take());
      if (codes.size() != 1)
        throw Error{token.position, "this is not one character; a string has double quotes"};
      return Character{codes.front()};
    }
    if (token.kind != Token::Kind::string) in_.fail("a value");
    std::string text;
    while (in_.peek().kind == Token::Kind::string) {
      for (const char32_t code : read_characters(in_.take())) append_utf8(text, code);
    }
    if (text.find('\0') != std::string::npos)
      throw Error{token.position, "a string cannot hold a NUL; remove it"};
    return text;
  }

  const Expression& expression_;
  Cursor& in_;
  std::size_t depth_ = 0;
  bool is_skipping_ = false;
};

/// Other compilers hand a constant to C or C++, which takes any value that has a whole number.
std::optional<Integer> whole_number_in(const Value& value) {
  const auto* const real = std::get_if<double>(&value);
  if (real == nullptr) return as_integer(value);
  const bool is_whole = std::abs(*real) < 0x1p63 && std::trunc(*real) == *real;
  return is_whole ? std::optional{Integer::of(static_cast<std::int64_t>(*real))} : std::nullopt;
}

const char* misfit_of_character(Value& value, Primitive primitive) {
  if (const auto* const text = std::get_if<std::string>(&value); text != nullptr && !text->empty()) {
    std::string_view rest = *text;
    if (const char32_t code = take_utf8(rest); rest.empty()) value = Character{code};
  }
  const auto code = as_integer(value);
  const bool is_signed_byte = code && primitive == Primitive::char8 && holds(Primitive::int8, *code);
  if (!code || (!holds(primitive, *code) && !is_signed_byte))
    return "a character in its range, in single quotes";
  value = *label_with(code->wrapped(), Type::of(primitive));
  return nullptr;
}

/// Null if the value fits, or else what would.
const char* misfit(Value& value, Primitive primitive) {
  const auto whole = whole_number_in(value);
  if (is_integer(primitive)) {
    if (whole) value = *whole;
    return whole && holds(primitive, *whole) ? nullptr : "an integer in its range";
  }
  if (is_floating(primitive)) {
    const double most = primitive == Primitive::float32 ? std::numeric_limits<float>::max()
                                                        : std::numeric_limits<double>::max();
    const auto real = as_real(value);
    if (real) value = *real;
    // The shortest digits of the largest float are a little above it.
    return real && (!std::isfinite(*real) || std::abs(*real) / (1 + 0x1p-25) <= most)
               ? nullptr
               : "a number in its range";
  }
  if (primitive != Primitive::boolean) return misfit_of_character(value, primitive);
  if (whole != Integer{0} && whole != Integer{1}) return "TRUE or FALSE";
  value = whole == Integer{1};
  return nullptr;
}

const char* misfit(Value& value, const Declaration& type) {
  if (type.kind == Declaration::Kind::bitmask) return misfit(value, unsigned_holding(type.bit_bound));
  if (const auto* const number = std::get_if<Integer>(&value))
    value = label_with(number->wrapped(), Type::of(type)).value_or(value);
  const auto* const enumerator = std::get_if<Enumerator>(&value);
  return enumerator != nullptr && enumerator->enumeration == &type ? nullptr : "one of its enumerators";
}

}  // namespace

Value Expression::evaluate() const { return Evaluator{*this}.conditional(is_in_template); }

Value convert(Value value, const Type& declared, Position position) {
  const Type& type = declared.resolved();
  const char* wanted = "the constant a number, character, boolean, string or enum type";
  if (type.kind == Type::Kind::primitive) {
    wanted = misfit(value, type.primitive);
  } else if (type.kind == Type::Kind::string || type.kind == Type::Kind::wide_string) {
    if (const auto* const character = std::get_if<Character>(&value);
        character != nullptr && character->code != 0) {
      const char32_t code = character->code;
      append_utf8(value.emplace<std::string>(), code);
    }
    const auto* text = std::get_if<std::string>(&value);
    const auto counts = [&](char byte) { return type.kind == Type::Kind::string || (byte & 0xc0) != 0x80; };
    const bool fits =
        text != nullptr && (type.bound == 0 || std::ranges::count_if(*text, counts) <= type.bound);
    wanted = fits ? nullptr : "a string within its bound";
  } else if (type.kind == Type::Kind::named && type.declaration->kind <= Declaration::Kind::bitmask) {
    wanted = misfit(value, *type.declaration);
  }
  if (wanted != nullptr)
    throw Error{position, fmt::format("this value does not fit its type; give {}", wanted)};
  return value;
}

}  // namespace wirecall::idl
