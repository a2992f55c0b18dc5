// Runs the same echo service on each stack in turn, and writes what it measures as tables, JSON and a plot.

#include <filesystem>
#include <iostream>
#include <list>
#include <sstream>
#include <thread>

#include <CLI/CLI.hpp>

#include "confinement.hpp"
#include "stack.hpp"

namespace bench {
namespace {

using Cases = Stack::Cases;
using Pairs = std::list<Pair>;

const std::vector<Stack> usual_stacks{
    {"UDP echo", "echo_udp", "", Cases::datagram},
    {"wirecall", "echo_wirecall_enhanced"},
    {"wirecall Basic", "echo_wirecall_basic"},
    {"wirecall, in a crowd", "echo_wirecall_enhanced", "", Cases::small, true},
    {"Cyclone", "echo_cyclone"},
    {"Fast DDS", "echo_fastdds"},
    {"Fast DDS, shared memory", "echo_fastdds", "ECHO_SHM=1"},
    {"gRPC", "echo_grpc"},
    {"UDP echo, polling", "echo_udp", "ECHO_SPIN=1", Cases::small},
    {"wirecall, polling", "echo_wirecall_enhanced", "WIRECALL_SPIN_US=200", Cases::small}};

const std::vector<Case> cases{{"16 B", "sync", 16},           {"1 kB", "sync", 1000},
                              {"60 kB", "sync", 60'000},      {"1 MB", "sync", 1'000'000},
                              {"16 B at 1 kHz", "paced", 16}, {"1 kB at 1 kHz", "paced", 1000},
                              {"64 in flight", "window", 16}};

void run_nft(const std::string& rules) {
  if (Process{{"sh", "-c", "PATH=$PATH:/usr/sbin:/sbin; nft '" + rules + "'"}}.finish().status != 0)
    throw std::runtime_error{"nft failed; on Debian, apt install nftables"};
}

class Comparison {
 public:
  int runs = 9;
  int milliseconds = 150;
  std::vector<std::string> only;
  std::vector<Stack> stacks = usual_stacks;

  Results run() {
    const bool has_own_network =
        wirecall::support::confine() == wirecall::support::Confinement::private_network;
    for (int run = 1; run <= runs; ++run) {
      std::cerr << "run " << run << " of " << runs << ':';
      // New processes each time, since where their memory happens to lie changes their speed.
      const Pairs pairs = start_all(true);
      measure_footprints(pairs, run == 1);
      measure_first_replies();
      for (const Case& one : cases) measure(pairs, one, milliseconds);
      if (has_own_network) measure_under_loss(pairs);
      measure_scaling();
      std::cerr << '\n';
    }
    measure(start_all(false), {"16 B, not pinned", "sync", 16}, 3 * milliseconds);
    std::cerr << (has_own_network ? "\n"
                                  : "\nLoss was left out, since no network namespace could be made.\n");
    return results_;
  }

 private:
  bool begins(const std::string& part) const {
    const bool is_wanted = only.empty() || std::ranges::count(only, part) != 0;
    if (is_wanted) std::cerr << ' ' << part << ';' << std::flush;
    return is_wanted;
  }

  Pairs start_all(bool is_pinned) const {
    Pairs pairs;
    for (const Stack& stack : stacks) {
      if (is_pinned || stack.cases != Cases::small) pairs.emplace_back(stack, 10 + pairs.size(), is_pinned);
    }
    return pairs;
  }

  void measure(const Pairs& pairs, const Case& one, int length) {
    if (!begins(one.name)) return;
    for (const Pair& pair : pairs) {
      if (pair.can_run(one)) pair.measure(one, length, results_);
    }
  }

  void measure_footprints(const Pairs& pairs, bool with_idle_cpu) {
    if (!begins("footprint")) return;
    std::vector<const Pair*> measured;
    for (const Pair& pair : pairs) {
      if (pair.stack().cases == Cases::small) continue;
      Results unused;
      pair.measure(cases.front(), milliseconds / 5 + 1, unused);
      pair.measure_footprint(results_);
      measured.push_back(&pair);
    }
    if (!with_idle_cpu) return;
    const std::chrono::duration<double> rest = std::chrono::milliseconds{40 * milliseconds};
    std::this_thread::sleep_for(rest / 5);
    std::map<const Pair*, double> before;
    for (const Pair* pair : measured) before[pair] = pair->server_cpu_seconds();
    std::this_thread::sleep_for(rest);
    for (const Pair* pair : measured)
      results_.add("Server's idle CPU, %", pair->stack().name,
                   (pair->server_cpu_seconds() - before[pair]) / rest.count() * 100);
  }

  void measure_under_loss(const Pairs& pairs) {
    const Case lossy{"16 B at 5% loss", "sync", 16};
    if (!begins(lossy.name)) return;
    run_nft(
        "add table ip loss; add chain ip loss arriving { type filter hook input priority 0; }; "
        "add rule ip loss arriving numgen random mod 100 < 5 drop");
    for (const Pair& pair : pairs) {
      if (pair.stack().cases == Cases::all && pair.stack().variable.empty())
        pair.measure(lossy, 4 * milliseconds, results_);
    }
    run_nft("delete table ip loss");
  }

  void measure_first_replies() {
    if (!begins("first reply")) return;
    for (const Stack& stack : stacks) {
      if (stack.cases != Cases::small) measure_first_reply(stack, 9, results_);
    }
  }

  void measure_scaling() {
    if (!begins("scaling")) return;
    for (const std::string what : {"endpoints", "calls"}) {
      for (const auto& [name, count] : {std::pair{"400", 400U}, {"4,000", 4000U}}) {
        // A service and its client have four.
        std::istringstream line{
            start(Core::any, "crowd", what, what == "calls" ? count : count / 4)->read_line().value_or("")};
        double microseconds = 0;
        double bytes = 0;
        if (!(line >> microseconds >> bytes))
          throw std::runtime_error{"the run with many " + what + " failed"};
        results_.add("Many " + what + ": ms", name, microseconds / 1000);
        results_.add("Many " + what + ": kB", name, bytes / 1000);
      }
    }
  }

  Results results_;
};

}  // namespace
}  // namespace bench

int main(int argc, char** argv) try {
  CLI::App app{"One echo service on wirecall, Cyclone DDS, Fast DDS, gRPC and bare UDP"};
  bench::Comparison comparison;
  std::string folder = "results";
  std::string baseline;
  std::vector<std::string> parts{"footprint", "16 B at 5% loss", "first reply", "scaling",
                                 "16 B, not pinned"};
  for (const bench::Case& one : bench::cases) parts.push_back(one.name);
  app.add_option("--runs", comparison.runs, "Runs of each")->check(CLI::Range(1, 100))->capture_default_str();
  app.add_option("--milliseconds", comparison.milliseconds, "Of each case in a run")
      ->check(CLI::Range(10, 10'000))
      ->capture_default_str();
  app.add_option("--only", comparison.only, "The parts to run")->check(CLI::IsMember(parts));
  app.add_option("--output", folder, "Where the files go")->capture_default_str();
  app.add_option("--baseline", baseline,
                 "Another build's echo_wirecall_enhanced, to take turns with this one")
      ->check(CLI::ExistingFile);
  CLI11_PARSE(app, argc, argv);
  if (!baseline.empty()) {
    // Its turn comes straight after wirecall's, so that both meet the same load on the machine.
    const auto ours = std::ranges::find(comparison.stacks, "wirecall", &bench::Stack::name);
    comparison.stacks.insert(ours + 1, {bench::baseline_stack, std::filesystem::absolute(baseline)});
  }

  const std::filesystem::path output = std::filesystem::absolute(folder);
  create_directories(output);
  const bench::Results results = comparison.run();
  std::cout << '\n'
            << tables(results) << "\nresults.md, results.json and latency.svg are in " << output.string()
            << '\n';
  bench::save(output / "results.md", tables(results));
  bench::save(output / "results.json", json(results));
  bench::save(output / "latency.svg", plot(results));
} catch (const std::exception& error) {
  std::cerr << "\ncompare: " << error.what() << '\n';
  return 1;
}
