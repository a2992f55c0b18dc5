#pragma once

#include <filesystem>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace bench {

/// The value of a run that did not finish. JSON shows it as null.
inline constexpr double unfinished = std::numeric_limits<double>::infinity();

/// The column of another build of wirecall.
inline constexpr const char* baseline_stack = "wirecall, baseline";

/// Each figure of each stack, with one value for each run. Both keep the order in which they first came.
class Results {
 public:
  void add(const std::string& figure, const std::string& stack, double value);

  const std::vector<std::string>& figures() const { return figures_; }
  const std::vector<std::string>& stacks() const { return stacks_; }
  std::vector<double> runs(const std::string& figure, const std::string& stack) const;
  /// Of the runs. Nothing if it was not measured.
  std::optional<double> median(const std::string& figure, const std::string& stack) const;

 private:
  std::vector<std::string> figures_;
  std::vector<std::string> stacks_;
  std::map<std::pair<std::string, std::string>, std::vector<double>> values_;
};

/// There must be at least one value.
double median_of(std::vector<double> values);

/// The name of a figure such as "16 B: p99, µs".
std::string percentile_figure(const std::string& of, double percentile);

/// The figures and the targets, as Markdown.
std::string tables(const Results& results);
std::string json(const Results& results);
/// The latency of a 16-byte call by percentile.
std::string plot(const Results& results);

void save(const std::filesystem::path& file, const std::string& text);

}  // namespace bench
