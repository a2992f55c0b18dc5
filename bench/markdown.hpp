#pragma once

#include "results.hpp"

namespace bench {

using Names = std::vector<std::string>;

/// The worst of `of` over the best of `against` is to be within the bound. If `against` is empty, the bound
/// is on the figure itself.
struct Target {
  std::string figure;
  Names of;
  Names against;
  double bound;
  bool more_is_better = false;
};

/// The medians, with a row for each figure and a column for each stack.
std::string figure_table(const Results& results, const Names& figures, const Names& stacks);

/// A row for each target whose figures were measured, which says whether the target is met.
std::string target_table(const Results& results, const std::vector<Target>& targets);

}  // namespace bench
