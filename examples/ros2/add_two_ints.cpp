// A server or a client of ROS 2's /add_two_ints, with no ROS installed.

#include <iostream>

#include <wirecall/ros2.hpp>

#include "example_interfaces/srv/AddTwoInts.hpp"

using Request = example_interfaces::srv::AddTwoInts_Request;
using Response = example_interfaces::srv::AddTwoInts_Response;

void serve() {
  const wirecall::Ros2Node node{wirecall::DomainParticipant{wirecall::ros2_settings()}, "/adder"};
  auto replier = node.replier<Request, Response>("add_two_ints");
  for (dds::Sample<Request> request; replier.receive_request(request, dds::Duration::infinite());) {
    replier.send_reply({request.data().a + request.data().b}, request.identity());
  }
}

void call() {
  const wirecall::Ros2Node node{wirecall::DomainParticipant{wirecall::ros2_settings()}, "/asker"};
  auto requester = node.requester<Request, Response>("add_two_ints");
  std::cout << "2 + 3 = " << requester.send_request_async({2, 3}).get().data().sum << '\n';
}

int main(int argc, char** argv) try {
  const std::string_view role = argc == 2 ? argv[1] : "";
  if (role != "server" && role != "client") throw std::invalid_argument{"give 'server' or 'client'"};
  role == "server" ? serve() : call();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
