#include "near_miss.hpp"

#include <string>

namespace wirecall::detail {
namespace {

std::string in_plain_capitals(std::string_view name) {
  std::string plain;
  for (const char c : name) {
    if (c != '_') plain += c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  }
  return plain;
}

bool is_within_edits(std::string_view a, std::string_view b, int edits) {
  while (!a.empty() && !b.empty() && a.front() == b.front()) a.remove_prefix(1), b.remove_prefix(1);
  if (a.empty() || b.empty()) return std::ssize(a) + std::ssize(b) <= edits;
  if (edits == 0) return false;
  const auto rest_is_within = [&](std::size_t of_a, std::size_t of_b) {
    return is_within_edits(a.substr(of_a), b.substr(of_b), edits - 1);
  };
  // Another number makes another name, as IPV4 is beside IPV6.
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  if (is_digit(a.front()) && is_digit(b.front())) return false;
  const bool are_swapped = a.size() > 1 && b.size() > 1 && a[0] == b[1] && a[1] == b[0];
  return rest_is_within(1, 1) || rest_is_within(1, 0) || rest_is_within(0, 1) ||
         (are_swapped && rest_is_within(2, 2));
}

}  // namespace

bool is_near_miss(std::string_view given, std::string_view known) {
  constexpr std::size_t long_name = 8;
  return is_within_edits(in_plain_capitals(given), in_plain_capitals(known),
                         known.size() < long_name ? 1 : 2);
}

}  // namespace wirecall::detail
