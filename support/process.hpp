#pragma once

#include <sys/types.h>

#include <chrono>
#include <optional>
#include <string>
#include <vector>

namespace wirecall::support {

/// A child process with pipes to its standard input and output. It is killed when this object, or the thread
/// that made it, ends first.
class Process {
 public:
  explicit Process(std::vector<std::string> command);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  /// Nothing at the end of its output, or when the time is up.
  std::optional<std::string> read_line(std::chrono::milliseconds max_wait = std::chrono::seconds{120});
  /// Returns whether its output has ended, as it does when the process ends.
  bool await_end_of_output(std::chrono::milliseconds max_wait);
  void write_line(const std::string& line) const;
  void close_input();
  pid_t id() const { return id_; }

  struct Result {
    /// Its exit code, or -1 if a signal or the time limit ended it.
    int status;
    /// What `read_line` had not returned.
    std::string output;
  };
  /// Closes its input and waits for its end.
  Result finish(std::chrono::seconds max_wait = std::chrono::seconds{120});

  void kill();

 private:
  using Deadline = std::chrono::steady_clock::time_point;

  /// False at the end of the output or at the deadline.
  bool read_more(Deadline deadline);

  pid_t id_ = -1;
  int input_ = -1;
  int output_ = -1;
  bool output_ended_ = false;
  std::string unread_;
};

}  // namespace wirecall::support
