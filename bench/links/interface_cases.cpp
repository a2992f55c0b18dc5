// The cases in which the sender's own interface is the bottleneck, so that its socket fills.

#include "programs.hpp"

namespace bench {
namespace {

/// Most Linux systems grant no more than this.
constexpr const char* usual_buffer = "BENCH_SOCKET_BUFFER=212992";
constexpr const char* fetcher = "fetch_wirecall";

LinkCase best_effort() {
  constexpr int count = 5;
  const std::string figure = "samples that arrive";
  const auto run = [=](Trial& trial) {
    for (const std::string stack : {"wirecall", "Cyclone", "Fast DDS"}) {
      trial.measure(stack, {figure}, [&] {
        const Network network = Network::slow_interface(100);
        Stream stream{network, {stack, stack, "best-effort", {usual_buffer}}};
        const double begin = now();
        stream.write(megabyte, count, 0);
        return Trial::Values{static_cast<double>(stream.count_arrivals(begin, begin + 2, count))};
      });
    }
  };
  return {"best-effort",
          "Five best-effort samples of 1 MB through the writer's own interface of 100 Mbit/s.",
          run,
          {{figure, {"wirecall"}, {}, count, true}}};
}

Trial::Values stream_frames() {
  constexpr Bottleneck link{10, 0};
  constexpr std::size_t bytes = 500'000;
  constexpr int count = 25;
  constexpr double period = 0.2;
  const Network network = Network::slow_interface(link.megabits);
  Stream stream{network, {.delivery = "latest", .variables = {usual_buffer}}};
  const double begin = now();
  stream.write(bytes, count, period);
  const double whole = stream.count_arrivals(begin, begin + count * period);
  return {whole, 100 * whole * bytes / (count * period * link.bytes_per_second())};
}

LinkCase keep_last() {
  const Names figures{"whole frames in 5 s", "their share of the link, %"};
  return {"keep-last",
          "Reliable keep-last 1, 500 kB at 5 Hz, through the writer's own interface of 10 Mbit/s.",
          [=](Trial& trial) { trial.measure("wirecall", figures, stream_frames); },
          {{figures[1], {"wirecall"}, {}, 80, true}}};
}

void fetch_at_once(Trial& trial, const std::string& figure, const Names& columns) {
  const Network network = Network::slow_interface(2);
  const Server server{network.near, fetcher, {usual_buffer}};
  std::vector<Caller> clients;
  for (std::size_t i = 0; i < columns.size(); ++i)
    clients.emplace_back(network.far, fetcher, Names{usual_buffer}).call(16);
  for (Caller& client : clients) client.begin_call(megabyte);
  for (std::size_t i = 0; i < columns.size(); ++i)
    trial.measure(columns[i], {figure}, [&] { return Trial::Values{clients[i].end_call()}; });
}

LinkCase two_clients() {
  const std::string figure = "time, s";
  const Names columns{"first client", "second client"};
  return {"two-clients",
          "Two wirecall clients fetch 1 MB each through the server's own interface of 2 Mbit/s.",
          [=](Trial& trial) { fetch_at_once(trial, figure, columns); },
          {{figure, columns, {}, 9.5}}};
}

Trial::Values local_calls(int absent_hosts) {
  std::string peers;
  for (int i = 0; i < absent_hosts; ++i) peers += (i == 0 ? "" : ",") + Network::address(100 + i);
  Names variables{usual_buffer};
  if (!peers.empty()) variables.push_back("WIRECALL_PEERS=" + peers);
  const Network network = Network::slow_interface(100);
  const Server server{network.near, fetcher, variables};
  Caller client{network.near, fetcher, variables};
  return {1000 * client.call(16), 1000 * client.small_calls(4).back()};
}

LinkCase absent_peers() {
  const Names figures{"first call, ms", "worst later call, ms"};
  const auto run = [=](Trial& trial) {
    trial.measure("ten hosts", figures, [] { return local_calls(10); });
    trial.measure("none", figures, [] { return local_calls(0); });
  };
  return {"absent-peers",
          "Calls on the server's own host, with switched-off hosts in `WIRECALL_PEERS`.",
          run,
          {{figures[0], {"ten hosts"}, {}, 50}, {figures[1], {"ten hosts"}, {}, 50}}};
}

}  // namespace

std::vector<LinkCase> interface_cases() {
  return {best_effort(), keep_last(), two_clients(), absent_peers()};
}

}  // namespace bench
