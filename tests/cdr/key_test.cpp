#include "support.hpp"
#include "types.hpp"

namespace wirecall::cdr {
namespace {

using namespace sample;

// @appendable struct Route { @key @id(5) string name; long length; @key @id(2) Vehicle vehicle;
//                            @key @id(3) long long day; };
struct Route {
  std::string name;
  std::int32_t length{};
  Vehicle vehicle;
  std::int64_t day{};

  friend constexpr auto describe(Type<Route>) {
    return structure("Route", member("name", &Route::name).key().id(5), member("length", &Route::length),
                     member("vehicle", &Route::vehicle).key().id(2), member("day", &Route::day).key().id(3))
        .appendable();
  }
};

// @mutable struct Slot { @key @id(2) long long b; @key @id(1) short a; @id(3) long other; };
struct Slot {
  std::int64_t b{};
  std::int16_t a{};
  std::int32_t other{};

  friend constexpr auto describe(Type<Slot>) {
    return structure("Slot", member("b", &Slot::b).key().id(2), member("a", &Slot::a).key().id(1),
                     member("other", &Slot::other).id(3))
        .mutable_();
  }
};

template <class Value, std::uint32_t Bound = unbounded>
struct Keyed {
  Value key{};

  friend constexpr auto describe(Type<Keyed>) {
    return structure("Keyed", member("key", &Keyed::key).key().bound(Bound));
  }
};

template <class T>
std::string hash_of_key(const std::string& hex) {
  for (const auto form : {detail::KeyForm::usual, detail::KeyForm::flat}) {
    T value{};
    if (detail::read_serialized_key(from_hex(hex), form, value, {}).value_or(4) < 4)
      return to_hex(key_hash(value));
  }
  return "no key";
}

// From Cyclone DDS 0.10.2 (ddsi_serdata_get_keyhash).
constexpr auto route_hash = "b0aab279 d0c36ab2 92260d2e e94f5000";
constexpr auto slot_hash = "00010000 00000000 00000002 00000000";
constexpr auto vehicle_hash = "00000007 00000000 00000000 00000000";

TEST(KeyHash, IsCyclones) {
  EXPECT_EQ(to_hex(key_hash(Route{"north-by-northwest", 1, {7, Gear::drive}, 9})), route_hash);
  EXPECT_EQ(to_hex(key_hash(Slot{2, 1, 3})), slot_hash);
  EXPECT_EQ(to_hex(key_hash(truck())), vehicle_hash);
}

TEST(KeyHash, IsAnMd5IfTheKeyCanExceedSixteenBytes) {
  EXPECT_EQ(to_hex(key_hash(Keyed<std::string, 11>{"a"})), "00000002 61000000 00000000 00000000");
  EXPECT_EQ(key_hash(Keyed<std::string, 12>{"a"}), detail::md5(from_hex("00000002 6100")));
  EXPECT_EQ(to_hex(key_hash(Keyed<std::vector<int>, 3>{{5}})), "00000001 00000005 00000000 00000000");
  EXPECT_EQ(key_hash(Keyed<std::vector<int>, 4>{{5}}), detail::md5(from_hex("00000001 00000005")));
}

TEST(KeyHash, TakesAllOfANestedStructThatHasNoKeys) {
  EXPECT_EQ(to_hex(key_hash(Keyed<Point>{{1, 2, 0.5}})), "00000001 00000002 3fe00000 00000000");
  EXPECT_EQ(key_hash(Keyed<Tree>{{1, {{2, {}}}}}),
            detail::md5(from_hex("00000001 00000001 00000002 00000000")));
}

TEST(KeyHash, IsZeroWithoutAKey) { EXPECT_EQ(key_hash(primitives()), KeyHash{}); }

TEST(KeyHash, RefusesAKeyOverItsBound) {
  EXPECT_THROW(key_hash(Keyed<std::string, 11>{"far longer than a key hash"}), EncodeError);
}

// From Cyclone DDS 0.10.2 (ddsi_serdata_from_sample with SDK_KEY).
TEST(SerializedKey, InCyclonesFlatForm) {
  EXPECT_EQ(hash_of_key<Route>(
                "00090001 07000000 09000000 00000000 13000000 6e6f7274 682d6279 2d6e6f72 74687765 73740000"),
            route_hash);
  EXPECT_EQ(hash_of_key<Slot>("000b0000 01000000 02000000 00000000"), slot_hash);
  EXPECT_EQ(hash_of_key<Vehicle>("00090000 07000000"), vehicle_hash);
}

TEST(SerializedKey, InTheUsualForm) {
  EXPECT_EQ(hash_of_key<Route>("00090000 28000000 13000000 6e6f7274 682d6279 2d6e6f72 74687765 73740000 "
                               "04000000 07000000 09000000 00000000"),
            route_hash);
  EXPECT_EQ(hash_of_key<Slot>("000b0002 12000000 020000b0 02000000 00000000 01000090 01000000"), slot_hash);
  EXPECT_EQ(hash_of_key<Vehicle>("00000000 00000007"), vehicle_hash);
}

TEST(SerializedKey, OfCollectionsHasTheHashOfTheSample) {
  const Keyed<std::vector<std::array<std::array<Color, 1>, 2>>> value{{{{{Color::blue}, {Color::green}}}}};
  EXPECT_EQ(key_hash(value), detail::md5(from_hex("00000001 00000002 00000001")));
  in_every_encoding([&]<class... Encoding>(Encoding... encoding) {
    EXPECT_EQ(hash_of_key<std::decay_t<decltype(value)>>(to_hex(encode(value, encoding...).bytes())),
              to_hex(key_hash(value)));
  });
}

TEST(SerializedKey, ThatIsIncompleteHasNoHash) {
  EXPECT_EQ(hash_of_key<Vehicle>(""), "no key");
  EXPECT_EQ(hash_of_key<Vehicle>("00090000 0700"), "no key");
  EXPECT_EQ(hash_of_key<Slot>("00030000 01000200 01000000 023f0000 00000000 00000000"), "no key");
}

}  // namespace
}  // namespace wirecall::cdr
