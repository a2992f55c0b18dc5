// The cases in which a switch's port is the bottleneck, so that what a sender sends too much is dropped.

#include <fmt/core.h>

#include "programs.hpp"
#include "tcp_flow.hpp"

namespace bench {
namespace {

using Values = Trial::Values;

constexpr Bottleneck slow_port{10, 32};
constexpr Bottleneck quick_port{100, 48};

/// The time for queues to empty and for repairs that nobody needs any more to end.
constexpr double settling = 0.25;

std::string through(Bottleneck port) {
  return fmt::format("through a switch port of {} Mbit/s with a {} kB queue", port.megabits,
                     port.queue_kilobytes);
}

/// Offers twice what the port can carry, for longer than any case lasts.
void saturate(const Stream& stream, Bottleneck port, std::size_t bytes) {
  const double period = static_cast<double>(bytes) / port.bytes_per_second() / 2;
  stream.write(bytes, static_cast<int>(2 * patience / period), period);
}

LinkCase echo_through(Bottleneck port) {
  const Names figures{"time, ms", "bytes sent for each byte of payload"};
  const auto run = [=](Trial& trial) {
    for (const std::string stack : {"wirecall", "gRPC", "Cyclone"}) {
      trial.measure(stack, figures, [&] {
        const Network network = Network::switched(port);
        Echo echo{network, stack};
        echo.client.call(megabyte);
        rest(settling);
        const double before = network.bytes_sent();
        const Values times = repeat_for_a_second([&] { return echo.client.call(megabyte); });
        rest(settling);
        const auto payload = static_cast<double>(2 * megabyte * times.size());
        return Values{1000 * median_of(times), (network.bytes_sent() - before) / payload};
      });
    }
  };
  return {fmt::format("echo-{}", port.megabits),
          "1 MB each way " + through(port) + ".",
          run,
          {{figures[0], {"wirecall"}, {"gRPC"}, 1.15}, {figures[1], {"wirecall"}, {}, 1.25}}};
}

LinkCase cyclone_writer() {
  constexpr Bottleneck port{10, 64};
  const Names figures{"packets dropped", "time, ms"};
  const auto run = [=](Trial& trial) {
    for (const std::string reader : {"wirecall", "Cyclone"}) {
      trial.measure(reader, figures, [&] {
        const Network network = Network::switched(port);
        Stream stream{network, {.writer = "Cyclone", .reader = reader}};
        const double time = stream.transfer(megabyte);
        rest(settling);
        return Values{network.drops(), 1000 * time};
      });
    }
  };
  return {"reader",
          "1 MB from a Cyclone writer " + through(port) + ", to each stack's reader.",
          run,
          {{figures[0], {"wirecall"}, {"Cyclone"}, 1}}};
}

/// The figures of small calls beside a transfer that has just begun.
Values calls_beside_transfer(const Network& network, Caller& client) {
  rest(0.5);
  const Values times = client.small_calls(4);
  return {1000 * times[times.size() * 99 / 100], 1000 * median_of(times), static_cast<double>(times.size()),
          network.drops()};
}

LinkCase neighbour() {
  const Names figures{"p99, ms", "p50, ms", "calls made", "packets dropped"};
  const Names algorithms = TcpFlow::algorithms();
  const auto run = [=](Trial& trial) {
    trial.measure("wirecall", figures, [] {
      const Network network = Network::switched(slow_port);
      Echo echo{network, "wirecall"};
      const Stream stream{network, {}};
      saturate(stream, slow_port, megabyte);
      return calls_beside_transfer(network, echo.client);
    });
    for (const std::string& algorithm : algorithms) {
      trial.measure("TCP " + algorithm, figures, [&] {
        const Network network = Network::switched(slow_port);
        Echo echo{network, "wirecall"};
        const TcpFlow flow{network, algorithm};
        return calls_beside_transfer(network, echo.client);
      });
    }
  };
  return {
      "neighbour",
      "Another process's 16-byte wirecall calls " + through(slow_port) + ", beside each kind of transfer.",
      run,
      {{figures[0], {"wirecall"}, {"TCP " + algorithms.front()}, 1.5}}};
}

Values shares_of(Bottleneck port, const std::string& algorithm) {
  // Only whole samples are counted, so each takes a small part of the time.
  const auto bytes = static_cast<std::size_t>(0.08 * port.bytes_per_second());
  const Network network = Network::switched(port);
  Stream stream{network, {}};
  saturate(stream, port, bytes);
  const TcpFlow flow{network, algorithm};
  rest(1);
  const double begin = now();
  const double before = flow.bytes_received();
  rest(3);
  const double by_tcp = flow.bytes_received() - before;
  const double end = now();
  const double by_wirecall = stream.count_arrivals(begin, end) * static_cast<double>(bytes);
  const double capacity = (end - begin) * port.bytes_per_second();
  return {100 * by_tcp / capacity, 100 * by_wirecall / capacity};
}

LinkCase share_of(Bottleneck port) {
  const Names figures{"TCP's share, %", "wirecall's share, %"};
  const Names algorithms = TcpFlow::algorithms();
  std::vector<Target> targets;
  targets.reserve(algorithms.size());
  for (const std::string& algorithm : algorithms)
    targets.push_back({figures[0], {"TCP " + algorithm}, {}, 33.3, true});
  const auto run = [=](Trial& trial) {
    for (const std::string& algorithm : algorithms)
      trial.measure("TCP " + algorithm, figures, [&] { return shares_of(port, algorithm); });
  };
  return {fmt::format("share-{}", port.megabits),
          "A TCP flow beside a wirecall transfer " + through(port) + ".", run, targets};
}

}  // namespace

std::vector<LinkCase> switch_cases() {
  return {echo_through(slow_port), echo_through(quick_port), cyclone_writer(), neighbour(),
          share_of(slow_port),     share_of(quick_port)};
}

}  // namespace bench
