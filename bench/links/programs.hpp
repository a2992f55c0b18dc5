#pragma once

#include <memory>

#include "network.hpp"
#include "process.hpp"
#include "trial.hpp"

// The stacks' programs, as the cases drive them. All times are in seconds of the monotonic clock.
namespace bench {

/// How long a stack has for one transfer.
inline constexpr double patience = 20;

inline constexpr std::size_t megabyte = 1'000'000;

double now();
void rest(double seconds);
/// Repeats a transfer until a second has passed, and returns the times that the transfer returned.
std::vector<double> repeat_for_a_second(const std::function<double()>& transfer);

/// One of the benchmark's programs, running in a host.
class Program {
 public:
  /// `variables` are each NAME=VALUE, and are added to the environment of this process.
  Program(const TestHost& host, const std::string& name, const Names& arguments, const Names& variables);

  void await_ready();
  void tell(const std::string& line) const { process_->write_line(line); }
  /// Nothing if the deadline passes. Throws `Unfinished` if the program has ended.
  std::optional<std::string> listen(double deadline);

 private:
  std::string name_;
  std::unique_ptr<wirecall::support::Process> process_;
};

/// The server of an echo or fetch program.
class Server : Program {
 public:
  Server(const TestHost& host, const std::string& name, const Names& variables);
};

/// The client of an echo or fetch program. What waits for a reply throws `Unfinished` if none comes.
class Caller : Program {
 public:
  Caller(const TestHost& host, const std::string& name, const Names& variables);

  void begin_call(std::size_t bytes);
  /// Returns the time that the call took.
  double end_call();
  double call(std::size_t bytes);
  /// Makes 16-byte calls for that long, at most one in 10 ms, and returns their times in ascending order.
  std::vector<double> small_calls(double seconds);

 private:
  double deadline_ = 0;
};

/// A stack's echo service with its default settings, called from `near` and served in `far`.
struct Echo {
  Echo(const Network& network, const std::string& stack);

  Server server;
  Caller client;
};

/// A writer in `near` that has matched a reader in `far`.
class Stream {
 public:
  struct Settings {
    std::string writer = "wirecall";
    std::string reader = "wirecall";
    /// As the programs name it.
    std::string delivery = "reliable";
    Names variables{};
  };

  Stream(const Network& network, const Settings& settings);

  /// Has the writer begin on that many samples, which are `period` apart.
  void write(std::size_t bytes, int count, double period) const;
  /// Writes one sample, and returns the time until the reader had it. Throws `Unfinished` if it never did.
  double transfer(std::size_t bytes);
  /// Counts the samples that the reader takes between two times. It returns at `end`, or at `enough` samples.
  int count_arrivals(double begin, double end, int enough = std::numeric_limits<int>::max());

 private:
  struct Arrival {
    double written = 0;
    double taken = 0;
  };

  std::optional<Arrival> next_arrival(double deadline);

  Program reader_;
  Program writer_;
};

}  // namespace bench
