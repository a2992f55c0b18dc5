// What the peers that are built from wirecall-idl --print-implied have in common.
//
//   PEER server            serves robot::RobotControl in the Basic mapping as the example's server does
//   PEER client            makes the example client's calls, and prints what it prints
//   PEER echo TYPE COUNT   reads COUNT samples of kinds::TYPE on the topic "In", and writes each on "Out"
//
// Each stops by itself after two minutes. The echo stays until its input ends.
#pragma once

#include <unistd.h>

#include <cstdint>
#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

namespace peer {

inline constexpr const char* request_topic = "robot_RobotControl_Service_Request";
inline constexpr const char* reply_topic = "robot_RobotControl_Service_Reply";

// HASH of the names (DDS-RPC 7.5.1.1.2), worked out apart from wirecall.
inline constexpr auto command_label = static_cast<std::int32_t>(0xfeadcc1d);
inline constexpr auto set_speed_label = static_cast<std::int32_t>(0x4cdda3fb);
inline constexpr auto get_speed_label = static_cast<std::int32_t>(0x92f8eeec);
inline constexpr auto get_status_label = static_cast<std::int32_t>(0x829203fe);
inline constexpr auto too_fast_label = static_cast<std::int32_t>(0x698ff57c);

inline constexpr float top_speed = 10;

inline void print_calls(float result, const std::string& status, float speed, std::int32_t last_label) {
  std::cout << "result: " << result << "\nout parameter: " << status << "\nasync result: " << speed << '\n';
  if (last_label == too_fast_label) std::cout << "exception: robot::TooFast\n";
}

template <class Server, class Client, class Echo>
int run(int argc, char** argv, Server server, Client client, Echo echo) try {
  ::alarm(120);
  const std::vector<std::string> words{argv + 1, argv + argc};
  if (words.at(0) == "server") server();
  if (words.at(0) == "client") client();
  if (words.at(0) == "echo") echo(words.at(1), std::stoi(words.at(2)));
  // Neither vendor's teardown is under test.
  std::cout.flush();
  ::_exit(0);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}

}  // namespace peer
