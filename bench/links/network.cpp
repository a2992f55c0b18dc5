#include "network.hpp"

#include <nlohmann/json.hpp>

#include <fmt/core.h>

namespace bench {
namespace {

void limit(const TestHost& host, const std::string& device, Bottleneck bottleneck) {
  // The burst is small, so that an idle link saves up little.
  const int burst = bottleneck.megabits <= 10 ? 3 * 1514 : 16'000;
  host.run(fmt::format("tc qdisc add dev {} root tbf rate {}mbit burst {} limit {}", device,
                       bottleneck.megabits, burst, 1000 * bottleneck.queue_kilobytes));
}

/// The kernel may take a second to notice that a link has a carrier.
void await_carrier(const TestHost& host, const std::string& device) {
  host.run("for i in $(seq 250); do ip link show dev " + device +
           " | grep -q 'state UP' && exit; sleep 0.02; done; false");
}

double sum_of_queues(const TestHost& host, const std::string& counter) {
  double sum = 0;
  for (const auto& queue : nlohmann::json::parse(host.run("tc -json -statistics qdisc show"))) {
    if (queue.at("kind") == "tbf") sum += queue.at(counter).get<double>();
  }
  return sum;
}

}  // namespace

Network::Network(Place place, Bottleneck bottleneck) {
  if (place == Place::switch_port) {
    join_by_switch(bottleneck);
    return;
  }
  near.connect(far, "cable", address(1) + "/24", address(2) + "/24");
  for (const TestHost* host : {&near, &far}) {
    host->run("ip route add 224.0.0.0/4 dev cable");
    await_carrier(*host, "cable");
  }
  if (place == Place::own_interface) limit(near, "cable", bottleneck);
}

void Network::join_by_switch(Bottleneck port) {
  switch_.emplace().run("ip link add name switch type bridge mcast_snooping 0; ip link set switch up");
  for (const auto& [host, number] : {std::pair{&near, 1}, {&far, 2}}) {
    const std::string cable = "cable" + std::to_string(number);
    host->connect(*switch_, cable, address(number) + "/24", "");
    // This tbf is too quick to limit anything. It is there to count the headers of every segment of a GSO
    // packet, which the interface's own counters do not.
    host->run(fmt::format(
        "ip route add 224.0.0.0/4 dev {0}; tc qdisc add dev {0} root tbf rate 100gbit burst 16mb limit 16mb",
        cable));
    switch_->run(fmt::format("ip link set {} master switch", cable));
    limit(*switch_, cable, port);
    await_carrier(*host, cable);
    await_carrier(*switch_, cable);
  }
}

double Network::bytes_sent() const { return sum_of_queues(near, "bytes") + sum_of_queues(far, "bytes"); }

double Network::drops() const { return sum_of_queues(switch_.value(), "drops"); }

}  // namespace bench
