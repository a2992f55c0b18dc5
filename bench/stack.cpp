#include "stack.hpp"

#include <sched.h>

#include <filesystem>
#include <fstream>
#include <sstream>

#include "echo/harness.hpp"

namespace bench {
namespace {

using namespace std::chrono_literals;

cpu_set_t allowed_cores() {
  cpu_set_t allowed;
  if (::sched_getaffinity(0, sizeof allowed, &allowed) != 0 || CPU_COUNT(&allowed) < 2)
    throw std::runtime_error{"two cores are needed"};
  return allowed;
}

/// For this thread, and so for the processes that it starts.
void pin_to(Core core) {
  static const cpu_set_t allowed = allowed_cores();
  cpu_set_t chosen = allowed;
  for (std::size_t cpu = 0, rank = 0; core != Core::any && cpu < CPU_SETSIZE; ++cpu) {
    if (CPU_ISSET(cpu, &allowed) && rank++ != static_cast<std::size_t>(core)) CPU_CLR(cpu, &chosen);
  }
  if (::sched_setaffinity(0, sizeof chosen, &chosen) != 0) throw std::runtime_error{"cannot pin to a core"};
}

void expect_line(Process& process, const std::string& wanted, const Stack& stack) {
  if (process.read_line() != wanted) throw std::runtime_error{stack.name + " did not say " + wanted};
}

// With shared memory, one that is killed leaves files behind.
void end(Process& process, const Stack& stack) {
  stack.variable == "ECHO_SHM=1" ? void(process.finish(5s)) : process.kill();
}

double cpu_seconds(const Process& process) {
  clockid_t clock{};
  timespec time{};
  if (::clock_getcpuclockid(process.id(), &clock) != 0 || ::clock_gettime(clock, &time) != 0)
    throw std::runtime_error{"cannot read a process's CPU time"};
  return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) / 1e9;
}

/// The number behind a label in one of the process's files in /proc.
double reading(const Process& process, const std::string& file, const std::string& label) {
  std::ifstream in{"/proc/" + std::to_string(process.id()) + "/" + file};
  double value = 0;
  for (std::string word; in >> word;) {
    if (word == label && in >> value) return value;
  }
  throw std::runtime_error{"there is no " + label + " in " + file};
}

}  // namespace

std::unique_ptr<Process> start(Core core, const std::string& program, const std::string& role,
                               std::size_t number, const std::string& variable) {
  std::vector<std::string> command{std::filesystem::read_symlink("/proc/self/exe").replace_filename(program),
                                   role, std::to_string(number)};
  if (!variable.empty()) command.insert(command.begin(), {"env", variable});
  pin_to(core);
  auto process = std::make_unique<Process>(command);
  pin_to(Core::any);
  return process;
}

Pair::Pair(Stack stack, std::size_t address, bool is_pinned) : stack_{std::move(stack)} {
  server_ = start(is_pinned ? Core::server : Core::any, stack_.program, "server", address, stack_.variable);
  expect_line(*server_, "ready", stack_);
  client_ = start(is_pinned ? Core::client : Core::any, stack_.program, "client", address, stack_.variable);
  expect_line(*client_, "ready", stack_);
  if (!stack_.has_crowd) return;
  crowd_ = start(Core::any, "crowd", "idle", address);
  expect_line(*crowd_, "ready", stack_);
}

Pair::~Pair() {
  end(*client_, stack_);
  end(*server_, stack_);
}

bool Pair::can_run(const Case& one) const {
  if (stack_.cases == Stack::Cases::all) return true;
  if (stack_.cases == Stack::Cases::small) return one.kind == "sync" && one.bytes <= 1000;
  return one.kind != "window" && one.bytes <= 60'000;
}

void Pair::measure(const Case& one, int milliseconds, Results& results) const {
  const double cpu_before = cpu_seconds(*client_) + cpu_seconds(*server_);
  client_->write_line(one.kind + " " + std::to_string(one.bytes) + " " + std::to_string(milliseconds));
  std::istringstream line{client_->read_line().value_or("")};
  const double cpu = cpu_seconds(*client_) + cpu_seconds(*server_) - cpu_before;

  double calls = 0;
  double rate = 0;
  if (!(line >> calls >> rate)) throw std::runtime_error{stack_.name + " failed in the case " + one.name};
  if (one.kind == "window")
    return results.add(one.name + ": thousand calls a second", stack_.name, rate / 1000);
  for (const double percentile : percentiles) {
    double time = 0;
    line >> time;
    results.add(percentile_figure(one.name, percentile), stack_.name, time);
  }
  if (one.name == "16 B") results.add("16 B: CPU of both ends, µs", stack_.name, cpu / calls * 1e6);
}

void measure_first_reply(const Stack& stack, std::size_t address, Results& results) {
  const auto server = start(Core::server, stack.program, "server", address, stack.variable);
  expect_line(*server, "ready", stack);
  for (int i = 0; i < 3; ++i) {
    const auto begun = std::chrono::steady_clock::now();
    const auto client = start(Core::client, stack.program, "first", address, stack.variable);
    expect_line(*client, "answered", stack);
    const std::chrono::duration<double, std::milli> took = std::chrono::steady_clock::now() - begun;
    results.add("New process to first reply, ms", stack.name, took.count());
    client->finish();
  }
  end(*server, stack);
}

void Pair::measure_footprint(Results& results) const {
  results.add("Server's resident memory, MB", stack_.name,
              reading(*server_, "smaps_rollup", "Rss:") * 1.024e-3);
  results.add("Server's private memory, MB", stack_.name,
              reading(*server_, "smaps_rollup", "Anonymous:") * 1.024e-3);
  results.add("Server's threads, its main one included", stack_.name,
              reading(*server_, "status", "Threads:"));
}

double Pair::server_cpu_seconds() const { return cpu_seconds(*server_); }

}  // namespace bench
