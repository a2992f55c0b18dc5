// Publishes a plain object, finds it by its interface, and calls it by name.

#include <iostream>

#include <wirecall/objects.hpp>

using namespace std::chrono_literals;

struct Drive {
  float set_speed(float wanted) { return speed = std::min(wanted, max_speed); }

  void reflect(wirecall::Reflector& r) {
    r.interface("IDrive");
    r.method("set_speed", &Drive::set_speed, this)
        .doc("Returns the new speed.")
        .parameter("speed", "In m/s.", 1.5F);
    r.method("stop", [this] { speed = 0; });
    r.property("max_speed", max_speed).doc("In m/s.");
  }

  float speed = 0;
  float max_speed = 2;
};

int main() {
  Drive drive;
  const wirecall::Directory robot{{.name_space = "/robot"}};
  const wirecall::Registration published = robot.publish("left", drive);

  const wirecall::Directory directory;  // in this program, or in any other
  const std::string name = directory.wait_for_interface("IDrive", 10s).value_or("none");
  std::cout << name << " goes at " << directory.call<float>(name, "set_speed", 3.0F).get() << '\n';
}
