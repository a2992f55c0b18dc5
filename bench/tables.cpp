#include <algorithm>

#include <fmt/core.h>

#include "markdown.hpp"

namespace bench {
namespace {

const Names ours{"wirecall", "wirecall Basic"};
const Names peers{"Cyclone", "Fast DDS", "gRPC"};

std::vector<Target> targets() {
  std::vector<Target> all;
  for (const std::string size : {"16 B", "1 kB"}) {
    all.push_back({percentile_figure(size, 50), ours, {"UDP echo"}, 1.2});
    all.push_back({percentile_figure(size, 50), ours, peers, 0.8});
    all.push_back({percentile_figure(size, 99), ours, peers, 0.85});
    all.push_back({percentile_figure(size + " at 1 kHz", 50), ours, peers, 0.85});
    all.push_back({percentile_figure(size, 50), {"wirecall, polling"}, {"UDP echo, polling"}, 1.4});
    all.push_back({percentile_figure(size, 50), {"wirecall"}, {baseline_stack}, 1});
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

bool is_shown(const std::string& figure) {
  return figure.find(": p") == std::string::npos || figure.ends_with("p50, µs") ||
         figure.ends_with("p99, µs");
}

std::string table_of(const Results& results, const Names& stacks, const std::string& must_have) {
  Names figures = results.figures();
  std::erase_if(figures, [&](const std::string& figure) {
    return !is_shown(figure) || !results.median(figure, must_have);
  });
  return figure_table(results, figures, stacks);
}

}  // namespace

std::string tables(const Results& results) {
  Names stacks{"UDP echo", "wirecall", "wirecall Basic",         "Cyclone",
               "Fast DDS", "gRPC",     "Fast DDS, shared memory"};
  if (std::ranges::count(results.stacks(), baseline_stack) != 0) stacks.emplace_back(baseline_stack);
  return table_of(results, stacks, "wirecall") +
         table_of(results, {"UDP echo, polling", "wirecall, polling", "wirecall, in a crowd"},
                  "wirecall, polling") +
         table_of(results, {"400", "4,000"}, "400") + target_table(results, targets());
}

}  // namespace bench
