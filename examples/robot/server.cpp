// Offers a robot until it is stopped.

#include <iostream>

#include "robot.hpp"

struct Robot : robot::RobotControl {
  void command(robot::Command com) override { running = com == robot::Command::START_COMMAND; }
  float setSpeed(float wanted) override { return wanted > 10 ? throw robot::TooFast{} : speed = wanted; }
  float getSpeed() override { return speed; }
  void getStatus(robot::Status& status) override { status.msg = running ? "running" : "stopped"; }

  bool running = false;
  float speed = 0;
};

int main() try {
  Robot robot;  // derives from the generated robot::RobotControl
  dds::rpc::Server server;
  const robot::RobotControlSupport::Service service{robot, server};
  server.run();
} catch (const dds::core::Exception& error) {
  std::cerr << "server: " << error.what() << '\n';
  return 1;
}
