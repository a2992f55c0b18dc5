// A server or a client of ROS 2's action /fibonacci, with no ROS installed.

#include "example_interfaces/action/Fibonacci.hpp"

#include <iostream>
#include <thread>

#include <wirecall/ros2/actions.hpp>

namespace {

using namespace std::chrono_literals;
using example_interfaces::action::Fibonacci;
using Server = wirecall::Ros2ActionServer<Fibonacci>;

Fibonacci::Result count_up(const Fibonacci::Goal& goal, const Server::Context& context) {
  std::vector<std::int32_t> numbers{0, 1};
  while (std::ssize(numbers) <= goal.order && !context.stop_token().stop_requested()) {
    if (numbers.size() > 40) throw wirecall::GoalAbortedError{Fibonacci::Result{numbers}};
    numbers.push_back(numbers.back() + numbers[numbers.size() - 2]);
    context.send_feedback({numbers});
    std::this_thread::sleep_for(20ms);
  }
  return {numbers};
}

void serve(const wirecall::Ros2Node& node) {
  const Server server{
      node, "fibonacci", count_up, {.accepts = [](const auto& goal) { return goal.order >= 0; }}};
  for (;;) std::this_thread::sleep_for(1h);
}

void call(const wirecall::Ros2Node& node, std::int32_t order) {
  const wirecall::Ros2ActionClient<Fibonacci> client{node, "fibonacci"};
  std::stop_source stop;
  auto goal = client.send({order}, {.stop_token = stop.get_token()});
  for (const Fibonacci::Feedback& feedback : goal.feedback) {
    std::cout << "so far: " << feedback.sequence.back() << '\n';
    if (feedback.sequence.back() > 1000) stop.request_stop();
  }
  const Fibonacci::Result result = goal.result.get();
  std::cout << "result: " << result.sequence.back() << '\n';
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) throw std::invalid_argument{"usage: fibonacci serve|ORDER"};
  const bool serves = argv[1] == std::string_view{"serve"};
  const wirecall::Ros2Node node{wirecall::DomainParticipant{wirecall::ros2_settings()},
                                serves ? "/fibonacci_server" : "/fibonacci_client"};
  serves ? serve(node) : call(node, std::stoi(argv[1]));
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
