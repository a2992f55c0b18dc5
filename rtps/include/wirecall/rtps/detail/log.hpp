#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace wirecall::rtps {

/// Lines that wait until the participant's lock is released, since the logger may be the user's code.
class Log {
 public:
  enum class Level { debug, info, warning, error };
  struct Line {
    Level level;
    std::string text;
  };

  void add(Level level, std::string text) { lines_.push_back({level, std::move(text)}); }
  void debug(std::string text) { add(Level::debug, std::move(text)); }
  void info(std::string text) { add(Level::info, std::move(text)); }
  void warning(std::string text) { add(Level::warning, std::move(text)); }

  bool empty() const { return lines_.empty(); }
  std::vector<Line> take() { return std::exchange(lines_, {}); }

 private:
  std::vector<Line> lines_;
};

/// Text from a user or a peer, in quotes and with all but printable ASCII escaped, so that it stays text in a
/// log or a terminal.
std::string quote(std::string_view text);

/// Whether something that has now happened `count` times deserves a line: the first, tenth, hundredth...
constexpr bool is_worth_logging(std::uint64_t count) {
  while (count != 0 && count % 10 == 0) count /= 10;
  return count == 1;
}

/// Counts each of several faults by its text, so that a frequent one does not hide a new one.
class FaultCounts {
 public:
  /// Returns how often it has now happened. With many different texts, counting starts again.
  std::uint64_t count(std::string_view text) {
    constexpr std::size_t most_kinds = 64;
    const std::size_t kind = std::hash<std::string_view>{}(text);
    for (auto& [known, times] : counts_) {
      if (known == kind) return ++times;
    }
    if (counts_.size() == most_kinds) counts_.clear();
    return counts_.emplace_back(kind, 1).second;
  }

 private:
  std::vector<std::pair<std::size_t, std::uint64_t>> counts_;
};

}  // namespace wirecall::rtps
