#include "results.hpp"

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>

#include <fmt/core.h>

namespace bench {

void Results::add(const std::string& figure, const std::string& stack, double value) {
  if (std::ranges::count(figures_, figure) == 0) figures_.push_back(figure);
  if (std::ranges::count(stacks_, stack) == 0) stacks_.push_back(stack);
  values_[{figure, stack}].push_back(value);
}

std::vector<double> Results::runs(const std::string& figure, const std::string& stack) const {
  const auto found = values_.find({figure, stack});
  return found == values_.end() ? std::vector<double>{} : found->second;
}

std::optional<double> Results::median(const std::string& figure, const std::string& stack) const {
  std::vector<double> values = runs(figure, stack);
  if (values.empty()) return std::nullopt;
  return median_of(std::move(values));
}

double median_of(std::vector<double> values) {
  std::ranges::sort(values);
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

std::string percentile_figure(const std::string& of, double percentile) {
  return fmt::format("{}: p{:g}, µs", of, percentile);
}

std::string json(const Results& results) {
  nlohmann::ordered_json all = nlohmann::ordered_json::object();
  for (const std::string& figure : results.figures()) {
    for (const std::string& stack : results.stacks()) {
      if (const auto median = results.median(figure, stack))
        all[figure][stack] = {{"median", *median}, {"runs", results.runs(figure, stack)}};
    }
  }
  return all.dump(1) + '\n';
}

void save(const std::filesystem::path& file, const std::string& text) {
  if (!(std::ofstream{file} << text << std::flush)) throw std::runtime_error{"cannot write " + file.string()};
}

}  // namespace bench
