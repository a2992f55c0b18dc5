// Reads a filter expression (DDS, Annex B) for one type.

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <set>

#include <fmt/core.h>

#include <wirecall/rtps/detail/log.hpp>

#include "condition.hpp"
#include "token.hpp"

namespace wirecall::filter {
namespace {

using rtps::quote;

constexpr std::size_t longest_expression = 4000;
constexpr std::size_t most_parameters = 100;
/// Fast DDS drops an announcement that has a longer parameter.
constexpr std::size_t longest_text = 255;
constexpr std::size_t most_nesting = 32;

/// Whether all of the text is one number.
template <class Number, class... Base>
bool reads_as(std::string_view text, Number& number, Base... base) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number, base...);
  return error == std::errc{} && end == text.data() + text.size();
}

std::optional<Operand> number_in(std::string_view text) {
  const bool is_negative = text.starts_with('-');
  if (is_negative || text.starts_with('+')) text.remove_prefix(1);
  const bool is_hexadecimal = text.starts_with("0x") || text.starts_with("0X");
  if (std::uint64_t magnitude = 0;
      reads_as(text.substr(is_hexadecimal ? 2 : 0), magnitude, is_hexadecimal ? 16 : 10))
    return xtypes::Integer{magnitude, is_negative && magnitude != 0};
  if (double real = 0; !text.starts_with('-') && reads_as(text, real)) return is_negative ? -real : real;
  return std::nullopt;
}

std::optional<Token> only_token_in(std::string_view text) try {
  std::vector<Token> tokens = tokenize(text);
  return tokens.size() == 2 ? std::optional{std::move(tokens.front())} : std::nullopt;
} catch (const Mistake&) {
  return std::nullopt;
}

/// The constant that a token stands for when it is compared with that field.
Operand constant_for(const Token& token, const Field& field, std::string_view field_name) {
  const xtypes::Type& type = field.type();
  const auto wrong = [&](std::string_view remedy) {
    return Mistake{fmt::format("{} cannot be compared with {}, which has the type {}; {}", quote(token.text),
                               quote(field_name), spell(type), remedy)};
  };
  if (field.is_text()) {
    if (token.kind != Token::Kind::text) throw wrong("put a text in single quotes");
    if (type.kind == xtypes::Type::Kind::primitive && token.text.size() != 1)
      throw wrong("give one character");
    if (token.text.size() > longest_text)
      throw wrong(fmt::format("a text may have at most {} bytes", longest_text));
    return token.text;
  }
  const bool is_primitive = type.kind == xtypes::Type::Kind::primitive;
  if (is_primitive && type.primitive == xtypes::Primitive::boolean && (token.is("TRUE") || token.is("FALSE")))
    return xtypes::Integer{token.is("TRUE") ? 1U : 0U};
  if (!is_primitive && !is_bitmask(type) && token.kind != Token::Kind::number) {
    const auto enumerator = std::ranges::find(type.declaration->members, token.text, &xtypes::Member::name);
    if (enumerator == type.declaration->members.end()) throw wrong("give one of its enumerators");
    return xtypes::Integer::of(enumerator->number);
  }
  std::optional<Operand> number = token.kind == Token::Kind::number ? number_in(token.text) : std::nullopt;
  if (!number)
    throw wrong(type.primitive == xtypes::Primitive::boolean ? "give TRUE or FALSE" : "give a number");
  // Otherwise a float would never equal 0.1.
  double* const real = std::get_if<double>(&*number);
  if (real != nullptr && is_primitive && type.primitive == xtypes::Primitive::float32 &&
      std::abs(*real) <= double{std::numeric_limits<float>::max()})
    *real = double{static_cast<float>(*real)};
  return std::move(*number);
}

class Parser {
 public:
  Parser(const ContentFilter& filter, const xtypes::Type& type)
      : parameters_{filter.parameters}, type_{type.resolved()}, tokens_{tokenize(filter.expression)} {}

  Query run() && {
    query_.condition = any_of();
    if (next().kind != Token::Kind::end) expected("AND, OR or the end");
    if (!uses_parameters_ && !parameters_.empty())
      throw Mistake{"it has parameters but uses none; write %0 without quotes where the first belongs"};
    query_.parameters = parameters_;
    for (const std::size_t index : unquoted_) {
      std::string& text = query_.parameters[index];
      if (!written_as_meant_.contains(index) && text.find('\'') == std::string::npos &&
          text.size() + 2 <= longest_text)
        text = fmt::format("'{}'", text);
    }
    return std::move(query_);
  }

 private:
  const Token& next() const { return tokens_[position_]; }

  bool accept(std::string_view word) {
    if (!next().is(word)) return false;
    ++position_;
    return true;
  }

  [[noreturn]] void expected(std::string_view what) const {
    throw Mistake{
        fmt::format("{} was expected {}", what,
                    next().kind == Token::Kind::end ? "at the end" : "in place of " + quote(next().text))};
  }

  Condition any_of() {
    Condition condition{Condition::Kind::any_of, {all_of()}};
    while (accept("OR")) condition.parts.push_back(all_of());
    return condition;
  }

  Condition all_of() {
    Condition condition{Condition::Kind::all_of, {factor()}};
    while (accept("AND")) condition.parts.push_back(factor());
    return condition;
  }

  Condition factor() {
    if (++depth_ > most_nesting)
      throw Mistake{
          fmt::format("it is nested more than {} levels deep; remove some parentheses", most_nesting)};
    Condition condition;
    if (accept("NOT")) {
      condition = {Condition::Kind::negation, {factor()}};
    } else if (accept("(")) {
      condition = any_of();
      if (!accept(")")) expected("AND, OR or a closing parenthesis");
    } else {
      condition = predicate();
    }
    --depth_;
    return condition;
  }

  Condition predicate() {
    const Token& left = operand();
    const bool is_negated = accept("NOT");
    Condition condition;
    if (accept("BETWEEN")) {
      condition = {Condition::Kind::all_of, {compare(left, Relation::greater_or_equal, operand())}};
      if (!accept("AND")) expected("the AND of BETWEEN");
      condition.parts.push_back(compare(left, Relation::less_or_equal, operand()));
    } else if (accept("LIKE")) {
      condition = compare(left, Relation::like, operand());
    } else if (is_negated) {
      expected("BETWEEN or LIKE");
    } else {
      const Relation relation = take_relation();
      condition = compare(left, relation, operand());
    }
    return is_negated ? Condition{Condition::Kind::negation, {std::move(condition)}} : condition;
  }

  Relation take_relation() {
    if (accept("=")) return Relation::equal;
    if (accept("<>") || accept("!=")) return Relation::unequal;
    if (accept("<")) return Relation::less;
    if (accept("<=")) return Relation::less_or_equal;
    if (accept(">")) return Relation::greater;
    if (accept(">=")) return Relation::greater_or_equal;
    expected("one of =, <>, <, <=, >, >=, LIKE and BETWEEN");
  }

  const Token& operand() {
    if (next().kind == Token::Kind::symbol || next().kind == Token::Kind::end)
      expected("a member or a value");
    return tokens_[position_++];
  }

  bool names_member(const Token& token) const {
    const std::string_view first = std::string_view{token.text}.substr(0, token.text.find_first_of(".["));
    return token.kind == Token::Kind::name &&
           std::ranges::count(type_.declaration->all_members(), first, &xtypes::Member::name) != 0;
  }

  FieldIndex field_named(const std::string& path) {
    const auto [entry, is_new] = field_indices_.emplace(path, query_.fields.size());
    if (is_new) query_.fields.emplace_back(type_, path);
    return {entry->second};
  }

  /// A parameter is always a value, so that what a user typed cannot change the condition.
  Token filled_in(const Token& token, const Field& other) {
    if (token.kind != Token::Kind::parameter) return token;
    std::size_t index = 0;
    if (!reads_as(token.text, index) || index >= parameters_.size()) {
      throw Mistake{fmt::format("the parameter %{} has no value; {} were given, which are counted from %0",
                                token.text, parameters_.size())};
    }
    const std::string& given = parameters_[index];
    uses_parameters_ = true;
    const std::optional<Token> whole = only_token_in(given);
    if (whole && (whole->kind == Token::Kind::text || !other.is_text())) {
      written_as_meant_.insert(index);
      return *whole;
    }
    unquoted_.insert(index);
    return {Token::Kind::text, given};
  }

  Condition compare(const Token& left, Relation relation, const Token& right) {
    const bool is_field_on_left =
        names_member(left) || (!names_member(right) && left.kind == Token::Kind::name);
    const Token& name = is_field_on_left ? left : right;
    const Token& other = is_field_on_left ? right : left;
    if (name.kind != Token::Kind::name) throw Mistake{"two values are compared; put a member on one side"};
    const FieldIndex index = field_named(name.text);
    Condition condition{.left = index, .relation = relation};
    if (names_member(other)) {
      const FieldIndex other_index = field_named(other.text);
      if (query_.fields[index.value].is_text() != query_.fields[other_index.value].is_text())
        throw Mistake{fmt::format("only one of {} and {} is a text; compare like with like", quote(name.text),
                                  quote(other.text))};
      condition.right = other_index;
    } else {
      const Field& field = query_.fields[index.value];
      condition.right = constant_for(filled_in(other, field), field, name.text);
    }
    if (!is_field_on_left) std::swap(condition.left, condition.right);
    if (relation == Relation::like) note_pattern(condition, name.text);
    return condition;
  }

  // A pattern from a sample would have no limit on its length, and so none on the time that it takes.
  void note_pattern(const Condition& condition, std::string_view name) {
    if (!std::holds_alternative<std::string>(condition.right))
      throw Mistake{
          fmt::format("LIKE cannot be used so with {}; put a string member before it and a pattern after it",
                      quote(name))};
    query_.has_pattern = true;
  }

  const std::vector<std::string>& parameters_;
  const xtypes::Type& type_;
  std::vector<Token> tokens_;
  std::size_t position_ = 0;
  std::size_t depth_ = 0;
  std::map<std::string, std::size_t> field_indices_;
  bool uses_parameters_ = false;
  /// The parameters that are used as a text though they have no quotes, and those that are used as they
  /// stand.
  std::set<std::size_t> unquoted_;
  std::set<std::size_t> written_as_meant_;
  Query query_;
};

}  // namespace

Query parse(const ContentFilter& filter, const xtypes::Type& type) {
  const auto is_too_long = [](const std::string& parameter) { return parameter.size() > longest_text; };
  if (filter.expression.size() > longest_expression || filter.parameters.size() > most_parameters ||
      std::ranges::any_of(filter.parameters, is_too_long)) {
    throw Mistake{
        fmt::format("it is too long; a filter may have {} bytes, and {} parameters of {} bytes each",
                    longest_expression, most_parameters, longest_text)};
  }
  const auto has_nul = [](const std::string& text) { return text.find('\0') != std::string::npos; };
  if (has_nul(filter.expression) || std::ranges::any_of(filter.parameters, has_nul))
    throw Mistake{"it has a NUL character; remove that"};
  return Parser{filter, type}.run();
}

}  // namespace wirecall::filter
