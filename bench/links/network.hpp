#pragma once

#include <optional>
#include <string>

#include "test_host.hpp"

namespace bench {

using wirecall::support::TestHost;

struct Bottleneck {
  int megabits;
  int queue_kilobytes;

  double bytes_per_second() const { return megabits * 1e6 / 8; }
};

/// Two hosts at an MTU of 1,500, with the offloads that veth has by default. One-way data goes from `near` to
/// `far`.
class Network {
 public:
  /// The hosts are joined by a cable that has no bottleneck.
  static Network open() { return {Place::nowhere, {}}; }
  /// The hosts are joined by a switch, both of whose ports are that bottleneck.
  static Network switched(Bottleneck port) { return {Place::switch_port, port}; }
  /// The interface of `near` has that rate, and a queue that is larger than a socket's buffer.
  static Network slow_interface(int megabits) { return {Place::own_interface, {megabits, 8000}}; }

  /// The address with that last number on the hosts' subnet. Only 1 and 2 are in use.
  static std::string address(int number) { return "10.77.0." + std::to_string(number); }
  static std::string far_address() { return address(2); }

  /// What both hosts have sent to the switch so far, with all headers, whether or not it was dropped there.
  double bytes_sent() const;
  /// The packets that the switch has dropped so far.
  double drops() const;

  TestHost near;
  TestHost far;

 private:
  enum class Place { nowhere, switch_port, own_interface };

  Network(Place place, Bottleneck bottleneck);
  void join_by_switch(Bottleneck port);

  std::optional<TestHost> switch_;
};

}  // namespace bench
