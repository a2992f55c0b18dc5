#pragma once

// What the two peers that behave as ROS 2's middlewares do have in common. Both have AddTwoInts and WString.
// With ROS_DISTRO=jazzy their endpoints announce a type hash, and otherwise none, as in Humble.
//
//   PEER server NAME        serves until its standard input ends
//   PEER client NAME COUNT  waits for the service, makes that many calls and prints "COUNT answered"
//   PEER relay NAME         publishes on NAME_back what it hears on NAME, with a "!" added, until its input
//   ends

#include <poll.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cstdint>
#include <cstdlib>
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

enum class Message { request, response, wide_string };

/// What ends the USER_DATA of an endpoint of that type.
inline std::string type_hash_of(Message type) {
  constexpr std::array hashes{"000c5fd92d6b2e1a05949348f584d6d652adea1e92d691792011ac2273508302",
                              "de5c030d4af33cba2749310b249737b631594703f9300495f48bffb2b44dcc2f",
                              "32033e06d9dfe5468c5d6e1dc8b7a23c8910bad071cfd4e151a951d580e68dd8"};
  const char* const release = std::getenv("ROS_DISTRO");
  if (release == nullptr || release != std::string{"jazzy"}) return "";
  return std::string{"typehash=RIHS01_"} + hashes.at(static_cast<std::size_t>(type)) + ";";
}

/// Waits a millisecond for the standard input to end.
inline bool may_go_on() {
  pollfd input{0, POLLIN, 0};
  return ::poll(&input, 1, 1) == 0;
}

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

template <class Node, class Relay>
int run_ros2(int argc, char** argv) try {
  if (argc == 3 && argv[1] == std::string{"relay"}) {
    const std::string topic = std::string{"rt"} + argv[2];
    for (Relay relay{topic, topic + "_back"}; may_go_on();) relay.pass_on();
    return 0;
  }
  const bool serves = argc == 3 && argv[1] == std::string{"server"};
  require(serves || argc == 4, "understand the command line");
  Node node{std::string{"rq"} + argv[2] + "Request", std::string{"rr"} + argv[2] + "Reply", serves};
  if (serves) {
    while (may_go_on()) node.serve();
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
