#include "trial.hpp"

#include <algorithm>
#include <iostream>

#include <fmt/core.h>

namespace bench {
namespace {

void add_once(Names& names, const std::string& name) {
  if (std::ranges::count(names, name) == 0) names.push_back(name);
}

}  // namespace

void Trial::run() {
  std::cerr << ' ' << case_.name << ';' << std::flush;
  ++run_;
  case_.run(*this);
}

void Trial::measure(const std::string& stack, const Names& figures, const std::function<Values()>& action) {
  if (std::ranges::count(left_out_, stack) != 0) return;
  if (results_->runs(full_name(figures.front()), stack) == Values{unfinished}) return;
  Values values(figures.size(), unfinished);
  try {
    values = action();
  } catch (const Unfinished& reason) {
    remarks_ += fmt::format("- {} did not finish run {}: {}.\n", stack, run_, reason.what());
  }
  add_once(stacks_, stack);
  for (std::size_t i = 0; i < figures.size(); ++i) {
    add_once(figures_, full_name(figures[i]));
    results_->add(full_name(figures[i]), stack, values.at(i));
  }
}

std::string Trial::report() const {
  return case_.description + "\n\n" + figure_table(*results_, figures_, stacks_) + remarks_ +
         (remarks_.empty() ? "" : "\n");
}

std::vector<Target> Trial::targets() const {
  std::vector<Target> targets = case_.targets;
  for (Target& target : targets) target.figure = full_name(target.figure);
  return targets;
}

}  // namespace bench
