#pragma once

#include <memory>

#include "process.hpp"
#include "results.hpp"

namespace bench {

using wirecall::support::Process;

/// One way to run the echo service.
struct Stack {
  enum class Cases {
    all,
    /// Those that one datagram carries, and that nothing is lost in.
    datagram,
    /// Small calls, back to back.
    small,
  };

  std::string name;
  /// A file beside this program, or an absolute path.
  std::string program;
  /// NAME=VALUE, or empty.
  std::string variable{};
  Cases cases = Cases::all;
  bool has_crowd = false;
};

struct Case {
  std::string name;
  /// As the harness names it.
  std::string kind;
  std::size_t bytes;
};

enum class Core { client, server, any };

/// Starts one of the benchmark's programs. All its threads stay on that core.
std::unique_ptr<Process> start(Core core, const std::string& program, const std::string& role,
                               std::size_t number, const std::string& variable = {});

/// With a server of its own, since the other DDS stacks send each client everyone's replies.
void measure_first_reply(const Stack& stack, std::size_t address, Results& results);

/// A stack's server and client, as two processes.
class Pair {
 public:
  Pair(Stack stack, std::size_t address, bool is_pinned);
  Pair(const Pair&) = delete;
  Pair& operator=(const Pair&) = delete;
  ~Pair();

  const Stack& stack() const { return stack_; }
  bool can_run(const Case& one) const;

  void measure(const Case& one, int milliseconds, Results& results) const;

  void measure_footprint(Results& results) const;
  double server_cpu_seconds() const;

 private:
  Stack stack_;

  std::unique_ptr<Process> server_;
  std::unique_ptr<Process> crowd_;
  std::unique_ptr<Process> client_;
};

}  // namespace bench
