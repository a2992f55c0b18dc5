#pragma once

// What the two peers that behave as ROS 2's middlewares do have in common. Both have AddTwoInts.
//
//   PEER server NAME        serves until its standard input ends
//   PEER client NAME COUNT  waits for the service, makes that many calls and prints "COUNT answered"

#include <poll.h>
#include <unistd.h>

#include <chrono>
#include <cstdint>
#include <iostream>
#include <optional>
#include <stdexcept>
#include <string>
#include <thread>

namespace peer {

using namespace std::chrono_literals;

/// How long both middlewares wait for the way back before they drop a reply.
inline constexpr auto reply_patience = 100ms;
inline constexpr int history_depth = 10;

inline void require(bool condition, const std::string& what) {
  if (!condition) throw std::runtime_error{"cannot " + what};
}

/// Polls, as ROS 2 does for a service and for the way back.
template <class Condition>
bool within(std::chrono::milliseconds max_wait, Condition&& is_met) {
  for (const auto deadline = std::chrono::steady_clock::now() + max_wait; !is_met();
       std::this_thread::sleep_for(1ms)) {
    if (std::chrono::steady_clock::now() > deadline) return false;
  }
  return true;
}

template <class Node>
int run_ros2(int argc, char** argv) try {
  const bool serves = argc == 3 && argv[1] == std::string{"server"};
  require(serves || argc == 4, "understand the command line");
  Node node{std::string{"rq"} + argv[2] + "Request", std::string{"rr"} + argv[2] + "Reply", serves};
  if (serves) {
    for (pollfd input{0, POLLIN, 0}; ::poll(&input, 1, 1) == 0;) node.serve();
    return 0;
  }
  require(within(30s, [&] { return node.is_service_available(); }), "find the service");
  const std::int64_t count = std::stoll(argv[3]);
  for (std::int64_t i = 1; i <= count; ++i) {
    const std::int64_t large = std::int64_t{::getpid()} << 32;
    node.send(large, -i);
    std::optional<std::int64_t> sum;
    require(within(30s, [&] { return (sum = node.take()).has_value(); }), "get a reply");
    require(sum == large - i, "believe the reply");
  }
  std::cout << count << " answered\n";
  return 0;
} catch (const std::exception& error) {
  std::cerr << argv[0] << ": " << error.what() << '\n';
  return 1;
}

}  // namespace peer
