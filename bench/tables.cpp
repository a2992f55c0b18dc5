#include <algorithm>

#include <fmt/core.h>

#include "results.hpp"

namespace bench {
namespace {

using Names = std::vector<std::string>;

const Names ours{"wirecall", "wirecall Basic"};
const Names peers{"Cyclone", "Fast DDS", "gRPC"};

/// The worst of `of` over the best of `against` is to be within the bound.
struct Target {
  std::string figure;
  Names of;
  Names against;
  double bound;
  bool more_is_better = false;
};

std::vector<Target> targets() {
  std::vector<Target> all;
  for (const std::string size : {"16 B", "1 kB"}) {
    all.push_back({percentile_figure(size, 50), ours, {"UDP echo"}, 1.2});
    all.push_back({percentile_figure(size, 50), ours, peers, 0.8});
    all.push_back({percentile_figure(size, 99), ours, peers, 0.85});
    all.push_back({percentile_figure(size + " at 1 kHz", 50), ours, peers, 0.85});
    all.push_back({percentile_figure(size, 50), {"wirecall, polling"}, {"UDP echo, polling"}, 1.4});
  }
  all.push_back({percentile_figure("60 kB", 50), ours, peers, 0.6});
  all.push_back({percentile_figure("1 MB", 50), ours, peers, 0.75});
  all.push_back({percentile_figure("16 B at 5% loss", 99), ours, peers, 0.25});
  all.push_back({"64 in flight: thousand calls a second", ours, peers, 2, true});
  all.push_back({"New process to first reply, ms", ours, peers, 0.5});
  all.push_back({percentile_figure("16 B", 50), {"wirecall, in a crowd"}, {"wirecall"}, 1.1});
  for (const std::string what : {"endpoints", "calls"}) {
    for (const std::string cost : {": ms", ": kB"})
      all.push_back({fmt::format("Many {}{}", what, cost), {"4,000"}, {"400"}, 12});
  }
  all.push_back({"Server's private memory, MB", ours, {"Cyclone"}, 0.35});
  all.push_back({"Server's resident memory, MB", ours, {"Cyclone"}, 0.7});
  return all;
}

std::string number(std::optional<double> value) {
  return !value ? "" : *value >= 100 ? fmt::format("{:.0f}", *value) : fmt::format("{:.3g}", *value);
}

bool is_shown(const std::string& figure) {
  return figure.find(": p") == std::string::npos || figure.ends_with("p50, µs") ||
         figure.ends_with("p99, µs");
}

std::string table(const Results& results, const Names& shown, const std::string& must_have) {
  std::string text = "| |";
  std::string rule = "|---|";
  for (const std::string& stack : shown) {
    text += " " + stack + " |";
    rule += "--:|";
  }
  text += "\n" + rule + "\n";
  for (const std::string& figure : results.figures()) {
    if (!is_shown(figure) || !results.median(figure, must_have)) continue;
    text += "| " + figure + " |";
    for (const std::string& stack : shown) text += " " + number(results.median(figure, stack)) + " |";
    text += '\n';
  }
  return text + '\n';
}

std::optional<std::pair<double, std::string>> extreme(const Results& results, const std::string& figure,
                                                      const Names& shown, bool highest) {
  std::vector<std::pair<double, std::string>> values;
  for (const std::string& stack : shown) {
    if (const auto value = results.median(figure, stack)) values.emplace_back(*value, stack);
  }
  if (values.empty()) return std::nullopt;
  return highest ? std::ranges::max(values) : std::ranges::min(values);
}

}  // namespace

std::string tables(const Results& results) {
  std::string text = table(results,
                           {"UDP echo", "wirecall", "wirecall Basic", "Cyclone", "Fast DDS", "gRPC",
                            "Fast DDS, shared memory"},
                           "wirecall") +
                     table(results, {"UDP echo, polling", "wirecall, polling", "wirecall, in a crowd"},
                           "wirecall, polling") +
                     table(results, {"400", "4,000"}, "400") +
                     "| Figure | Of | Over | Ratio | Target | |\n|---|---|---|--:|---|---|\n";
  for (const Target& target : targets()) {
    const auto worst = extreme(results, target.figure, target.of, !target.more_is_better);
    const auto best = extreme(results, target.figure, target.against, target.more_is_better);
    if (!worst || !best) continue;
    const double ratio = worst->first / best->first;
    const bool is_met = target.more_is_better ? ratio >= target.bound : ratio <= target.bound;
    text += fmt::format("| {} | {} | {} | {:.2f} | at {} {} | {} |\n", target.figure, worst->second,
                        best->second, ratio, target.more_is_better ? "least" : "most", target.bound,
                        is_met ? "met" : "**missed**");
  }
  return text;
}

}  // namespace bench
