#include "support.hpp"
#include "types.hpp"

namespace vendor {
struct Reading {
  float value;
};
}  // namespace vendor

namespace wirecall {
constexpr auto describe(Type<vendor::Reading>) {
  return structure("vendor::Reading", member("value", &vendor::Reading::value));
}
}  // namespace wirecall

namespace wirecall::cdr {
namespace {

using namespace sample;

struct Undescribed : Point {};

TEST(Description, OnlyDescribedStructsAndUnionsAreWireTypes) {
  EXPECT_TRUE(WireType<Point> && WireType<Choice> && WireType<vendor::Reading>);
  EXPECT_FALSE(WireType<Color> || WireType<int> || WireType<std::string> || WireType<Undescribed>);
}

TEST(Description, GivesNameExtensibilityAndKeys) {
  EXPECT_EQ(type_name<vendor::Reading>, "vendor::Reading");
  EXPECT_EQ(extensibility_of<Point>, Extensibility::final);
  EXPECT_EQ(extensibility_of<Truck>, Extensibility::appendable);
  EXPECT_EQ(extensibility_of<Signal>, Extensibility::mutable_);
  EXPECT_TRUE(is_keyed<Truck>);
  EXPECT_FALSE(is_keyed<Box<Truck>> || is_keyed<Choice>);
}

TEST(Description, OnlyWhollyFinalTypesDefaultToXcdr1) {
  EXPECT_EQ(default_representation<Collections>, xcdr1);
  EXPECT_EQ(default_representation<Tree>, xcdr1);
  EXPECT_EQ(default_representation<Box<std::optional<int>>>, xcdr2);
  EXPECT_EQ(default_representation<Box<std::vector<Paint>>>, xcdr2);
  EXPECT_EQ((default_representation<Box<std::map<int, std::array<Vehicle, 2>>>>), xcdr2);
}

TEST(Description, KnowsItsFirstMemberAtCompileTime) {
  constexpr bool inherited = detail::is_first_member<Truck>(&Truck::id);
  constexpr bool others =
      detail::is_first_member<Point>(&Point::y) || detail::is_first_member<Point>(&Point::z) ||
      detail::is_first_member<Empty>(&Point::x) || detail::is_first_member<Choice>(&Choice::kind);
  EXPECT_TRUE(inherited);
  EXPECT_FALSE(others);
}

TEST(NameHash, IsTheStartOfTheMd5AtEveryLength) {
  EXPECT_EQ(detail::name_hash("command"), 0xfeadcc1dU);
  for (std::string name; name.size() < 200; name += static_cast<char>(name.size() * 37)) {
    const KeyHash digest = detail::md5({reinterpret_cast<const std::uint8_t*>(name.data()), name.size()});
    EXPECT_EQ(detail::name_hash(name), (detail::ByteReader{digest, little}.read<std::uint32_t>()));
  }
}

template <class T>
std::string refusal(const T& value) {
  try {
    return to_hex(encode(value).bytes());
  } catch (const EncodeError& error) {
    return error.what();
  }
}

TEST(EncodeError, NamesTheMemberTheSizeAndTheBound) {
  EXPECT_EQ(refusal(Collections{.names = {"a", "b", "c", "d", "e"}}),
            "cannot encode Collections.names: its size is 5 and the bound is 4");
  EXPECT_EQ(refusal(Collections{.names = {"123456789"}}),
            "cannot encode Collections.names: an element's size is 9 and the bound is 8");
  EXPECT_EQ(refusal(Tables{.weights = {{"12345", 0}}}),
            "cannot encode Tables.weights: an element's size is 5 and the bound is 4");
  EXPECT_EQ(refusal(Tables{.names = {{1, "1234"}}}),
            "cannot encode Tables.names: an element's size is 4 and the bound is 3");
  EXPECT_EQ(refusal(Signal{'w', u"12345"}), "cannot encode Signal.wide: its size is 5 and the bound is 4");
}

TEST(EncodeError, RefusesImpossibleEnumsAndUnions) {
  EXPECT_EQ(refusal(Vehicle{1, Gear{3}}), "cannot encode Vehicle.gear: 3 is not a value of Gear");
  EXPECT_EQ(refusal(Choice{3, 1.5}),
            "cannot encode Choice: discriminator 3 selects text but the variant holds real");
  EXPECT_EQ(refusal(Choice{1, {}}),
            "cannot encode Choice: discriminator 1 selects real but the variant holds no branch");
  EXPECT_EQ(refusal(Signal{'?', Point{}}),
            "cannot encode Signal: discriminator 63 selects no branch but the variant holds point");
}

}  // namespace
}  // namespace wirecall::cdr
