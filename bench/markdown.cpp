#include "markdown.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace bench {
namespace {

using Entry = std::pair<double, std::string>;

std::string number(std::optional<double> value) {
  if (!value) return "";
  if (*value == unfinished) return "unfinished";
  return *value >= 100 ? fmt::format("{:.0f}", *value) : fmt::format("{:.3g}", *value);
}

std::optional<Entry> extreme(const Results& results, const std::string& figure, const Names& shown,
                             bool highest) {
  std::vector<Entry> values;
  for (const std::string& stack : shown) {
    if (const auto value = results.median(figure, stack)) values.emplace_back(*value, stack);
  }
  if (values.empty()) return std::nullopt;
  return highest ? std::ranges::max(values) : std::ranges::min(values);
}

std::string target_row(const Results& results, const Target& target) {
  const auto worst = extreme(results, target.figure, target.of, !target.more_is_better);
  const auto best = target.against.empty()
                        ? Entry{1, ""}
                        : extreme(results, target.figure, target.against, target.more_is_better);
  if (!worst || !best) return "";
  const double limit = target.bound * best->first;
  const bool has_finished = worst->first != unfinished;
  const bool is_met = has_finished && (target.more_is_better ? worst->first >= limit : worst->first <= limit);
  const double ratio = worst->first / best->first;
  return fmt::format("| {} | {} | {} | {} | at {} {:g} | {} |\n", target.figure, worst->second, best->second,
                     std::isfinite(ratio) ? fmt::format("{:.2f}", ratio) : "",
                     target.more_is_better ? "least" : "most", target.bound, is_met ? "met" : "**missed**");
}

}  // namespace

std::string figure_table(const Results& results, const Names& figures, const Names& stacks) {
  std::string text = "| |";
  std::string rule = "|---|";
  for (const std::string& stack : stacks) {
    text += " " + stack + " |";
    rule += "--:|";
  }
  text += "\n" + rule + "\n";
  for (const std::string& figure : figures) {
    text += "| " + figure + " |";
    for (const std::string& stack : stacks) text += " " + number(results.median(figure, stack)) + " |";
    text += '\n';
  }
  return text + '\n';
}

std::string target_table(const Results& results, const std::vector<Target>& targets) {
  std::string text = "| Figure | Of | Over | Ratio | Target | |\n|---|---|---|--:|---|---|\n";
  for (const Target& target : targets) text += target_row(results, target);
  return text;
}

}  // namespace bench
