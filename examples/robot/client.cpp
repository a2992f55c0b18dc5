// Drives the robot. It may start before the server or after it: a call waits for its service.

#include <iostream>

#include "robot.hpp"

int main() try {
  robot::RobotControlSupport::Client client;
  client.command(robot::Command::START_COMMAND);
  std::cout << "result: " << client.setSpeed(3) << '\n';

  robot::Status status;
  client.getStatus(status);
  std::cout << "out parameter: " << status.msg << '\n';

  dds::rpc::future<float> speed = client.getSpeed_async();
  std::cout << "async result: " << speed.get() << '\n';

  try {
    client.setSpeed(9000);
  } catch (const robot::TooFast& error) {
    std::cout << "exception: " << error.what() << '\n';
  }
} catch (const dds::core::Exception& error) {
  std::cerr << "client: " << error.what() << '\n';
  return 1;
}
