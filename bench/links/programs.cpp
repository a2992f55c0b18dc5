#include "programs.hpp"

#include <algorithm>
#include <sstream>
#include <thread>

#include <fmt/core.h>

namespace bench {
namespace {

using Seconds = std::chrono::duration<double>;

/// Calls have a domain of their own, apart from the samples of a `Stream`.
constexpr const char* call_domain = "1";

std::string program_of(const std::string& kind, const std::string& stack) {
  static const std::map<std::string, std::string> names{
      {"wirecall", "wirecall"}, {"Cyclone", "cyclone"}, {"Fast DDS", "fastdds"}, {"gRPC", "grpc"}};
  return kind + "_" + names.at(stack) + (kind == "echo" && stack == "wirecall" ? "_enhanced" : "");
}

Names echo_variables() { return {"ECHO_DEFAULTS=1", "ECHO_HOST=" + Network::far_address()}; }

}  // namespace

double now() { return Seconds{std::chrono::steady_clock::now().time_since_epoch()}.count(); }

void rest(double seconds) { std::this_thread::sleep_for(Seconds{seconds}); }

std::vector<double> repeat_for_a_second(const std::function<double()>& transfer) {
  std::vector<double> times;
  for (const double end = now() + 1; times.empty() || now() < end;) times.push_back(transfer());
  return times;
}

Program::Program(const TestHost& host, const std::string& name, const Names& arguments,
                 const Names& variables)
    : name_{name} {
  Names command{"env"};
  command.insert(command.end(), variables.begin(), variables.end());
  command.push_back(std::filesystem::read_symlink("/proc/self/exe").replace_filename(name));
  command.insert(command.end(), arguments.begin(), arguments.end());
  host.inside([&] { process_ = std::make_unique<wirecall::support::Process>(command); });
}

void Program::await_ready() {
  if (process_->read_line(std::chrono::seconds{30}) != "ready")
    throw std::runtime_error{name_ + " did not start, or did not find its peer within 30 s"};
}

std::optional<std::string> Program::listen(double deadline) {
  // Even after the deadline, a line that is already there is read.
  const Seconds left{std::max(deadline - now(), 0.001)};
  auto line = process_->read_line(std::chrono::ceil<std::chrono::milliseconds>(left));
  if (!line && process_->await_end_of_output({})) throw Unfinished{name_ + " ended with an error"};
  return line;
}

Server::Server(const TestHost& host, const std::string& name, const Names& variables)
    : Program{host, name, {"server", call_domain}, variables} {
  await_ready();
}

Caller::Caller(const TestHost& host, const std::string& name, const Names& variables)
    : Program{host, name, {"client", call_domain}, variables} {
  await_ready();
}

void Caller::begin_call(std::size_t bytes) {
  deadline_ = now() + patience;
  tell(fmt::format("once {}", bytes));
}

double Caller::end_call() {
  const std::string line =
      listen(deadline_).value_or(fmt::format("a call had no reply within {:g} s", patience));
  double seconds = 0;
  if (!(std::istringstream{line} >> seconds)) throw Unfinished{line};
  return seconds;
}

double Caller::call(std::size_t bytes) {
  begin_call(bytes);
  return end_call();
}

std::vector<double> Caller::small_calls(double seconds) {
  std::vector<double> times;
  for (const double end = now() + seconds; times.empty() || now() < end; rest(0.01 - times.back()))
    times.push_back(call(16));
  std::ranges::sort(times);
  return times;
}

Echo::Echo(const Network& network, const std::string& stack)
    : server{network.far, program_of("echo", stack), echo_variables()},
      client{network.near, program_of("echo", stack), echo_variables()} {}

Stream::Stream(const Network& network, const Settings& settings)
    : reader_{network.far,
              program_of("topic", settings.reader),
              {"reader", settings.delivery},
              settings.variables},
      writer_{network.near,
              program_of("topic", settings.writer),
              {"writer", settings.delivery},
              settings.variables} {
  reader_.await_ready();
  writer_.await_ready();
  rest(0.2);  // The other stacks report a match before their first heartbeat has been answered.
}

void Stream::write(std::size_t bytes, int count, double period) const {
  writer_.tell(fmt::format("{} {} {}", bytes, count, period));
}

double Stream::transfer(std::size_t bytes) {
  write(bytes, 1, 0);
  const auto arrival = next_arrival(now() + patience);
  if (!arrival) throw Unfinished{fmt::format("a sample did not arrive within {:g} s", patience)};
  return arrival->taken - arrival->written;
}

int Stream::count_arrivals(double begin, double end, int enough) {
  int count = 0;
  while (count < enough) {
    const auto arrival = next_arrival(end);
    if (!arrival || arrival->taken > end) break;
    if (arrival->taken >= begin) ++count;
  }
  return count;
}

std::optional<Stream::Arrival> Stream::next_arrival(double deadline) {
  const auto line = reader_.listen(deadline);
  if (!line) return std::nullopt;
  Arrival arrival;
  if (!(std::istringstream{*line} >> arrival.written >> arrival.taken))
    throw std::runtime_error{"a reader was to print two times, but printed: " + *line};
  return arrival;
}

}  // namespace bench
