// It keeps to stdio, so as to add little to the footprints that are measured.

#include "harness.hpp"

#include <malloc.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <sstream>
#include <stdexcept>
#include <thread>

namespace bench {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;
using Times = std::vector<Clock::duration>;

void say(const char* line) {
  std::puts(line);
  std::fflush(stdout);
}

Mark number(Bytes& payload, std::size_t count) {
  payload.front() = static_cast<std::uint8_t>(count);
  payload.back() = static_cast<std::uint8_t>(count >> 8);
  return mark_of(payload);
}

/// With a period, each call is timed from when it should have begun, so a late one counts against those
/// behind it.
Times call_in_turn(Client& client, Bytes& payload, Clock::duration length, Clock::duration period) {
  Times times;
  Clock::time_point start = Clock::now();
  for (const auto end = start + length; start < end;) {
    const Mark expected = number(payload, times.size());
    start = period == 0s ? Clock::now() : start + period;
    // A sleep ends too late to be timed from.
    if (period != 0s) std::this_thread::sleep_until(start - 200us);
    while (period != 0s && Clock::now() < start) {
    }
    const Mark reply = client.call(payload);
    times.push_back(Clock::now() - start);
    require(reply == expected, "a wrong reply came back");
  }
  return times;
}

Times call_at_once(Client& client, Bytes& payload, Clock::duration length) {
  std::array<std::pair<Clock::time_point, Mark>, 64> in_flight;
  Times times;
  const auto end = Clock::now() + length;
  std::size_t sent = 0;
  do {
    for (auto now = Clock::now(); now < end && sent - times.size() < in_flight.size(); ++sent) {
      in_flight.at(sent % in_flight.size()) = {now, number(payload, sent)};
      client.send(payload);
    }
    const auto& [start, expected] = in_flight.at(times.size() % in_flight.size());
    require(client.receive(Client::patience) == expected, "a wrong reply came back");
    times.push_back(Clock::now() - start);
  } while (times.size() < sent);
  return times;
}

void call_once(Client& client, Bytes& payload) {
  const Mark expected = number(payload, payload.size());
  const auto start = Clock::now();
  const Mark reply = client.call(payload);
  const std::chrono::duration<double> took = Clock::now() - start;
  require(reply == expected, "a wrong reply came back");
  say(std::to_string(took.count()).c_str());
}

void measure(Client& client, Bytes& payload, const char* line) {
  std::string kind;
  std::size_t size = 0;
  int milliseconds = 0;
  std::istringstream{line} >> kind >> size >> milliseconds;
  require(size >= 2 && (milliseconds > 0 || kind == "once"), "a line has a kind, bytes and milliseconds");
  payload.resize(size);
  if (kind == "once") return call_once(client, payload);
  const auto run = [&](Clock::duration length) {
    return kind == "window" ? call_at_once(client, payload, length)
                            : call_in_turn(client, payload, length, kind == "paced" ? 1ms : 0ms);
  };
  const Clock::duration length = std::chrono::milliseconds{milliseconds};
  const std::size_t untimed = run(length / 10).size();
  const auto start = Clock::now();
  Times times = run(length);
  const std::chrono::duration<double> took = Clock::now() - start;

  std::ranges::sort(times);
  std::printf("%zu %f", untimed + times.size(), static_cast<double>(times.size()) / took.count());
  for (const double percentile : percentiles) {
    const auto rank = static_cast<std::size_t>(static_cast<double>(times.size()) * percentile / 100);
    std::printf(" %f", std::chrono::duration<double, std::micro>{times[rank]}.count());
  }
  say("");
}

void run_client(std::uint32_t address, bool only_first) {
  const std::unique_ptr<Client> client = connect(address);
  Bytes payload(16, 0xff);
  std::optional<Mark> reply;
  int tries = 0;
  for (const auto end = Clock::now() + Client::patience; !reply && Clock::now() < end; ++tries) {
    client->send(payload);
    reply = client->receive(250us);
  }
  require(reply == mark_of(payload), "the first call had no right reply");
  while (!only_first && tries > 1 && client->receive(100ms)) {
  }
  say(only_first ? "answered" : "ready");
  for (std::array<char, 80> line{}; !only_first && std::fgets(line.data(), line.size(), stdin) != nullptr;)
    measure(*client, payload, line.data());
}

}  // namespace

void require(bool holds, const char* otherwise) {
  if (!holds) throw std::runtime_error{otherwise};
}

void keep_large_blocks() {
  ::mallopt(M_MMAP_THRESHOLD, 32 << 20);
  ::mallopt(M_TRIM_THRESHOLD, 256 << 20);
}

bool keeps_defaults() { return std::getenv("ECHO_DEFAULTS") != nullptr; }

void say_ready() { say("ready"); }

}  // namespace bench

int main(int argc, char** argv) try {
  bench::require(argc == 3, "give server, client or first, and a number");
  const std::string_view role = argv[1];
  const auto address = static_cast<std::uint32_t>(std::stoul(argv[2]));
  role == "server" ? bench::serve(address) : bench::run_client(address, role == "first");
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s: %s\n", argv[0], error.what());
  return 1;
}
