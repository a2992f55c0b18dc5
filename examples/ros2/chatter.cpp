// A node that publishes on /chatter and has a parameter, or a node that listens there. No ROS need be
// installed.

#include <atomic>
#include <iostream>
#include <thread>

#include <wirecall/ros2.hpp>
#include <wirecall/ros2/parameters.hpp>

#include "std_msgs/msg/String.hpp"

namespace {

using namespace std::chrono_literals;
using std_msgs::msg::String;

struct Settings {
  std::atomic<std::uint16_t> period_ms = 500;

  void reflect(wirecall::Reflector& r) {
    r.property(
         "period_ms", [this] { return period_ms.load(); }, [this](std::uint16_t value) { period_ms = value; })
        .doc("The time between two messages.");
  }
};

void talk() {
  const wirecall::Ros2Node node{wirecall::DomainParticipant{wirecall::ros2_settings()}, "/talker"};
  auto publisher = node.publisher<String>("chatter");
  Settings settings;
  const wirecall::Ros2Parameters parameters{node, settings};
  for (int count = 1;; ++count) {
    publisher.write({"Hello " + std::to_string(count)});
    std::this_thread::sleep_for(1ms * settings.period_ms.load());
  }
}

void listen() {
  const wirecall::Ros2Node node{wirecall::DomainParticipant{wirecall::ros2_settings()}, "/listener"};
  auto subscriber = node.subscriber<String>("chatter", wirecall::Ros2Qos::sensor_data());
  while (subscriber.wait_for_data(10s)) {
    for (const auto sample : subscriber.take()) std::cout << sample.data().data << '\n' << std::flush;
  }
}

}  // namespace

int main(int argc, char** argv) try {
  const std::string_view role = argc == 2 ? argv[1] : "";
  if (role != "talk" && role != "listen") throw std::invalid_argument{"usage: chatter talk|listen"};
  role == "talk" ? talk() : listen();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
