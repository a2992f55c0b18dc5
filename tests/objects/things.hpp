#pragma once

#include <wirecall/objects.hpp>

#include "robot.hpp"

namespace wirecall::test {

struct Point {
  double x = 0;
  double y = 0;

  friend bool operator==(const Point&, const Point&) = default;
  friend constexpr auto describe(Type<Point>) {
    return structure("Point", member("x", &Point::x), member("y", &Point::y));
  }
};

struct Arm {
  virtual ~Arm() = default;
  virtual std::string kind() const { return "arm"; }
  static std::int32_t twice(std::int32_t value) { return 2 * value; }

  void move(const Point& by, Point& reached) { reached = at = {at.x + by.x, at.y + by.y}; }

  void reflect(wirecall::Reflector& r) {
    r.interface("IArm");
    r.method("kind", &Arm::kind, this);
    r.method("twice", &Arm::twice);
    r.method("move", &Arm::move, this).doc("Moves it.").parameter("by", "In metres.", {1, 2}).out("reached");
    r.method("fail", [](const std::string& why) { throw std::out_of_range{why}; }).parameter("why");
    r.property("at", at).doc("Where it is.");
    r.property("label", label);
    r.property("joints", [] { return 6; });
  }

  Point at;
  std::string label = "one";
};

struct Gripper : Arm {
  std::string kind() const override { return "gripper"; }

  void reflect(wirecall::Reflector& r) {
    Arm::reflect(r);
    r.interface("IGripper");
    r.method("grip", [](bool closed) { return closed; });
  }
};

/// It can be served from its IDL, or published.
struct Robot : robot::RobotControl {
  void command(robot::Command com) override { last = com; }
  float setSpeed(float wanted) override { return wanted > 10 ? throw robot::TooFast{} : speed = wanted; }
  float getSpeed() override { return speed; }
  void getStatus(robot::Status& status) override { status.msg = "fine"; }

  void reflect(wirecall::Reflector& r) {
    r.interface("robot::RobotControl");
    r.method("command", &Robot::command, this).parameter("com");
    r.method("setSpeed", &Robot::setSpeed, this).parameter("speed");
    r.method("getSpeed", &Robot::getSpeed, this);
    r.method("getStatus", &Robot::getStatus, this).out("status");
  }

  robot::Command last{};
  float speed = 0;
};

/// An object whose `reflect` is that function.
struct Reflecting {
  std::function<void(Reflector&)> reflect;
};

}  // namespace wirecall::test
