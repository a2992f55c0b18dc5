#include "condition.hpp"

#include <algorithm>
#include <compare>

namespace wirecall::filter {
namespace {

using xtypes::Integer;

/// In this order AND gives the least of its parts, and OR the greatest.
enum class Truth { no, unknown, yes };

Scalar value_of(const Operand& operand, std::span<const Scalar> values) {
  if (const auto* const field = std::get_if<FieldIndex>(&operand)) return values[field->value];
  if (const auto* const text = std::get_if<std::string>(&operand)) return std::string_view{*text};
  if (const auto* const real = std::get_if<double>(&operand)) return *real;
  return std::get<Integer>(operand);
}

long double as_real(const Scalar& number) {
  const auto* const integer = std::get_if<Integer>(&number);
  if (integer == nullptr) return std::get<double>(number);
  const auto magnitude = static_cast<long double>(integer->magnitude);
  return integer->negative ? -magnitude : magnitude;
}

std::partial_ordering order_of(const Scalar& left, const Scalar& right) {
  if (const auto* const text = std::get_if<std::string_view>(&left))
    return *text <=> std::get<std::string_view>(right);
  const auto* const a = std::get_if<Integer>(&left);
  const auto* const b = std::get_if<Integer>(&right);
  if (a == nullptr || b == nullptr) return as_real(left) <=> as_real(right);
  if (*a == *b) return std::partial_ordering::equivalent;
  return is_less(*a, *b) ? std::partial_ordering::less : std::partial_ordering::greater;
}

/// Removes one character of UTF-8.
void drop_character(std::string_view& text) {
  text.remove_prefix(1);
  while (!text.empty() && (text.front() & 0xc0) == 0x80) text.remove_prefix(1);
}

// Only the last `%` ever has to take more, so no pattern makes this exponential.
bool is_like(std::string_view text, std::string_view pattern) {
  std::optional<std::pair<std::string_view, std::string_view>> at_last_percent;
  while (!text.empty()) {
    if (pattern.starts_with('%')) {
      pattern.remove_prefix(1);
      at_last_percent.emplace(text, pattern);
    } else if (pattern.starts_with('_') || pattern.starts_with(text.front())) {
      pattern.starts_with('_') ? drop_character(text) : text.remove_prefix(1);
      pattern.remove_prefix(1);
    } else if (at_last_percent) {
      drop_character(at_last_percent->first);
      std::tie(text, pattern) = *at_last_percent;
    } else {
      return false;
    }
  }
  return pattern.find_first_not_of('%') == std::string_view::npos;
}

bool holds(const Scalar& left, Relation relation, const Scalar& right) {
  if (relation == Relation::like)
    return is_like(std::get<std::string_view>(left), std::get<std::string_view>(right));
  const std::partial_ordering order = order_of(left, right);
  switch (relation) {
    case Relation::equal: return std::is_eq(order);
    case Relation::less: return std::is_lt(order);
    case Relation::less_or_equal: return std::is_lteq(order);
    case Relation::greater: return std::is_gt(order);
    case Relation::greater_or_equal: return std::is_gteq(order);
    default: return std::is_neq(order);
  }
}

Truth truth_of(const Condition& condition, std::span<const Scalar> values) {
  if (condition.kind == Condition::Kind::comparison) {
    const Scalar left = value_of(condition.left, values);
    const Scalar right = value_of(condition.right, values);
    if (std::holds_alternative<Absent>(left) || std::holds_alternative<Absent>(right)) return Truth::unknown;
    return holds(left, condition.relation, right) ? Truth::yes : Truth::no;
  }
  const bool needs_all = condition.kind == Condition::Kind::all_of;
  Truth truth = needs_all ? Truth::yes : Truth::no;
  for (const Condition& part : condition.parts)
    truth = needs_all ? std::min(truth, truth_of(part, values)) : std::max(truth, truth_of(part, values));
  if (condition.kind != Condition::Kind::negation || truth == Truth::unknown) return truth;
  return truth == Truth::yes ? Truth::no : Truth::yes;
}

}  // namespace

bool is_true(const Condition& condition, std::span<const Scalar> values) {
  return truth_of(condition, values) == Truth::yes;
}

}  // namespace wirecall::filter
