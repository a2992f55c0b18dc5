// Sends large samples between network namespaces through slow links, and writes what it measures as tables
// and JSON.

#include <csignal>
#include <iostream>

#include <CLI/CLI.hpp>

#include "confinement.hpp"
#include "trial.hpp"

namespace bench {
namespace {

std::vector<LinkCase> all_cases() {
  std::vector<LinkCase> all;
  for (const auto& some : {switch_cases(), open_cases(), interface_cases()})
    all.insert(all.end(), some.begin(), some.end());
  return all;
}

std::string report_of(const std::vector<Trial>& trials, const Results& results) {
  std::string text;
  std::vector<Target> targets;
  for (const Trial& trial : trials) {
    text += trial.report();
    std::ranges::copy(trial.targets(), std::back_inserter(targets));
  }
  return text +
         "The targets. Where a row is over nothing, it shows the figure itself in place of a ratio.\n\n" +
         target_table(results, targets);
}

}  // namespace
}  // namespace bench

int main(int argc, char** argv) try {
  if (wirecall::support::confine() != wirecall::support::Confinement::private_network) {
    throw std::runtime_error{
        "no network namespace could be made, and the links are built from them; run this as root or allow "
        "user "
        "namespaces, and leave CONFINE unset"};
  }
  std::signal(SIGPIPE, SIG_IGN);

  const std::vector<bench::LinkCase> cases = bench::all_cases();
  bench::Names names;
  std::ranges::transform(cases, std::back_inserter(names), &bench::LinkCase::name);
  int runs = 3;
  bench::Names only;
  bench::Names without;
  std::string folder = "results";
  CLI::App app{"Large samples through slow links on wirecall, beside Cyclone DDS, Fast DDS, gRPC and TCP"};
  app.add_option("--runs", runs, "Runs of each")->check(CLI::Range(1, 100))->capture_default_str();
  app.add_option("--only", only, "The cases to run")->check(CLI::IsMember(names));
  app.add_option("--without", without, "The columns to leave out, such as Cyclone or 'TCP bbr'");
  app.add_option("--output", folder, "Where the files go")->capture_default_str();
  CLI11_PARSE(app, argc, argv);

  const std::filesystem::path output = std::filesystem::absolute(folder);
  create_directories(output);
  bench::Results results;
  std::vector<bench::Trial> trials;
  for (const bench::LinkCase& one : cases) {
    if (only.empty() || std::ranges::count(only, one.name) != 0) trials.emplace_back(one, without, results);
  }
  for (int run = 1; run <= runs; ++run) {
    std::cerr << "run " << run << " of " << runs << ':';
    for (bench::Trial& trial : trials) trial.run();
    std::cerr << '\n';
  }

  const std::string report = bench::report_of(trials, results);
  std::cout << '\n' << report << "\nlinks.md and links.json are in " << output.string() << '\n';
  bench::save(output / "links.md", report);
  bench::save(output / "links.json", json(results));
} catch (const std::exception& error) {
  std::cerr << "\ncompare_links: " << error.what() << '\n';
  return 1;
}
