#pragma once

#include <functional>
#include <stdexcept>

#include "../markdown.hpp"

namespace bench {

/// A stack failed at what was being measured, or took too long. The other stacks and cases go on.
struct Unfinished : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class Trial;

struct LinkCase {
  /// What `--only` takes.
  std::string name;
  std::string description;
  std::function<void(Trial&)> run;
  std::vector<Target> targets;
};

/// The runs of one case.
class Trial {
 public:
  using Values = std::vector<double>;

  /// The stacks in `left_out` are not measured.
  Trial(LinkCase of, Names left_out, Results& results)
      : case_{std::move(of)}, left_out_{std::move(left_out)}, results_{&results} {}

  void run();

  /// Adds one run of these figures to the stack's column. The action returns their values or throws
  /// `Unfinished`. A stack that did not finish its first run gets no more.
  void measure(const std::string& stack, const Names& figures, const std::function<Values()>& action);

  /// The description, the figures, and what went wrong, as Markdown.
  std::string report() const;
  std::vector<Target> targets() const;

 private:
  /// The name of the figure among those of all cases.
  std::string full_name(const std::string& figure) const { return case_.name + ": " + figure; }

  LinkCase case_;
  Names left_out_;
  Results* results_;
  Names figures_;
  Names stacks_;
  std::string remarks_;
  int run_ = 0;
};

/// The cases whose bottleneck is a switch's port, is absent, or is the sender's own interface.
std::vector<LinkCase> switch_cases();
std::vector<LinkCase> open_cases();
std::vector<LinkCase> interface_cases();

}  // namespace bench
