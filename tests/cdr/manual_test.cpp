// The code of docs/types.md.
#include <gtest/gtest.h>

#include <wirecall/cdr/codec.hpp>

namespace robot {

struct Waypoint {
  std::string name;
  double x = 0;
  double y = 0;

  friend constexpr auto describe(wirecall::Type<Waypoint>) {
    using namespace wirecall;
    return structure("robot::Waypoint", member("name", &Waypoint::name).key().bound(32),
                     member("x", &Waypoint::x), member("y", &Waypoint::y));
  }
};

TEST(Manual, EncodeAndDecode) {
  const wirecall::cdr::Buffer payload = wirecall::cdr::encode(Waypoint{"dock", 1.5, 2});

  Waypoint waypoint;
  const wirecall::cdr::DecodeError error = wirecall::cdr::decode(payload.bytes(), waypoint);

  EXPECT_EQ(error, wirecall::cdr::DecodeError::none);
  EXPECT_EQ(waypoint.name, "dock");
  EXPECT_EQ(waypoint.y, 2);
}

enum class Gait { walk, trot };

constexpr auto describe(wirecall::Type<Gait>) {
  using namespace wirecall;
  return enumeration("robot::Gait", enumerator("WALK", Gait::walk), enumerator("TROT", Gait::trot));
}

struct Mission {
  std::vector<std::string> tags;
  std::optional<Gait> gait;
  std::int32_t retries = 3;

  friend constexpr auto describe(wirecall::Type<Mission>) {
    using namespace wirecall;
    return structure("robot::Mission", member("tags", &Mission::tags).bound(4, 8),
                     member("gait", &Mission::gait).id(10), member("retries", &Mission::retries))
        .mutable_();
  }
};

TEST(Manual, MissingMembersAreAsInANewValue) {
  const std::array<std::uint8_t, 8> no_members{0, 0x0b};
  Mission mission{{"old"}, Gait::trot, 0};
  EXPECT_EQ(wirecall::cdr::decode(no_members, mission), wirecall::cdr::DecodeError::none);
  EXPECT_EQ(mission.retries, 3);
  EXPECT_FALSE(mission.gait);
}

struct Goal {
  std::int32_t kind = 0;
  std::variant<std::monostate, Waypoint, double> value;

  friend constexpr auto describe(wirecall::Type<Goal>) {
    using namespace wirecall;
    return union_("robot::Goal", &Goal::kind, &Goal::value, branch("place", 1), branch("heading", 2, 3));
  }
};

TEST(Manual, Union) {
  Goal goal;
  EXPECT_EQ(wirecall::cdr::decode(wirecall::cdr::encode(Goal{3, 0.5}).bytes(), goal),
            wirecall::cdr::DecodeError::none);
  EXPECT_EQ(goal.kind, 3);
  EXPECT_EQ(std::get<double>(goal.value), 0.5);
}

}  // namespace robot
