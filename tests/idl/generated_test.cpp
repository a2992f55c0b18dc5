// That this file compiles, under all the project's warnings, is half of what it tests.

#include <gmock/gmock.h>

#include "awkward.hpp"
#include "everything.hpp"
#include "right/msg/Route.hpp"

namespace {

using namespace wirecall::cdr;

template <class T>
void expect_round_trip(const T& value) {
  for (const Representation representation : {Representation::xcdr1, Representation::xcdr2}) {
    T copy;
    EXPECT_EQ(decode(encode(value, representation).bytes(), copy), DecodeError::none) << type_name<T>;
    EXPECT_TRUE(copy == value) << type_name<T>;
  }
}

TEST(Generated, ConstantsHaveTheirValues) {
  static_assert(all::WIDTH == 2 && all::HUGE_NUMBER == UINT64_MAX && all::LOWEST == INT64_MIN &&
                all::THIRD == 1.0F / 3);
  static_assert(all::QUOTE == '\'' && all::YES && all::FAVOURITE == all::Colour{2} && all::Machine::TOP == 3);
  EXPECT_STREQ(all::GREETING, "say \"hi\"?\?/\n\xc3\xa9");
  EXPECT_TRUE(std::u16string{all::WIDE} == u"\u20ac");
}

TEST(Generated, EveryConstructRoundTrips) {
  expect_round_trip(all::Primitives{true, 1, 'c', u'd', -2, 3, -4, 5, -6, 7, -8, 9, 1.5F, 2.5, u"abc"});
  expect_round_trip(all::Empty{});
  expect_round_trip(all::Square{{4}, 2.5});
  expect_round_trip(all::Derived{{1, "note"}, 2, 3, all::Flags{all::Flags::LOW | all::Flags::HIGH}});
  expect_round_trip(all::Fault{"why", 1});

  all::Tree tree{1, {{2}, {3, {{4}}}}};
  tree.twin.emplace()->value = 5;
  expect_round_trip(tree);

  all::Bag bag{.index = {{"abc", {{1, 2}, {}}}}, .grid = {{{1, 2, 3}, {4, 5, 6}}}, .tags = {"a", "b"}};
  bag.choice.tag("four");
  bag.number.real(0.5);
  bag.wider.more(300);
  expect_round_trip(bag);
  expect_round_trip(all::Bag{});
}

TEST(Generated, AnnotationsReachTheDescription) {
  constexpr const auto& members = detail::members_of<all::Derived>;
  static_assert(extensibility_of<all::Derived> == Extensibility::mutable_ &&
                extensibility_of<all::Bag> == Extensibility::mutable_);
  static_assert(members[0].is_key && members[1].id == 10 && members[3].must_understand);
  static_assert(members[2].id == (detail::name_hash("colour") & 0x0fffffff) &&
                members[3].id == members[2].id + 1);
  EXPECT_EQ(all::Derived{}.level, -3);
  EXPECT_EQ(all::Bag{}.inner.colour, all::Colour::BLUE);

  EXPECT_THROW(encode(all::Bag{.tags = {"fives"}}), EncodeError);
  EXPECT_THROW(encode(all::Bag{.tags = {"a", "b", "c"}}), EncodeError);
  EXPECT_THROW(encode(all::Bag{.index = {{"a", {{1, 2, 3}}}}}), EncodeError);
}

TEST(Generated, BitsLieFromTheLowestUp) {
  all::Wider bits;
  bits.on(true);
  bits.level(31);
  bits.more(1);
  EXPECT_EQ(bits.bits, 0x1f9U);
  EXPECT_EQ(bits.level(), 31);
  static_assert(sizeof(all::Packed) == 1 && sizeof(all::Flags) == 2 && all::Flags::HIGH == 0x200);
}

TEST(Generated, AUnionKeepsItsDiscriminatorWithItsBranch) {
  all::Number number;
  EXPECT_EQ(number._d, 1);
  EXPECT_EQ(number.colour(), all::Colour::BLUE);
  number.whole(7);
  EXPECT_EQ(number._d, 0);
  EXPECT_THROW(number.real(), std::bad_variant_access);
  expect_round_trip(all::Choice{all::Colour::BLUE, {}});
}

TEST(Generated, AChainOfExternalMembersHasALimitedDepth) {
  all::Tree tree;
  all::Tree* last = &tree;
  for (int i = 0; i < 200; ++i) last = &*last->twin.emplace();
  all::Tree copy;
  EXPECT_EQ(decode(encode(tree).bytes(), copy), DecodeError::too_deep);
}

TEST(Generated, AnEmptyInTakesTheDummyThatOthersGiveIt) {
  for (const std::uint8_t length_code : std::array<std::uint8_t, 2>{0x00, 0x20}) {
    // A DHEADER, the header of the member get_attribute_bind with 1 or 4 bytes, and those.
    const std::uint32_t id = detail::name_hash("get_attribute_bind");
    const auto octet = [](std::uint32_t value) { return static_cast<std::uint8_t>(value); };
    const std::array<std::uint8_t, 16> payload{0,
                                               0x0b,
                                               0,
                                               0,
                                               octet(length_code == 0 ? 5 : 8),
                                               0,
                                               0,
                                               0,
                                               octet(id),
                                               octet(id >> 8),
                                               octet(id >> 16),
                                               octet((id >> 24 & 0x0f) | length_code)};
    all::Machine_Request request;
    EXPECT_EQ(decode(payload, request), DecodeError::none);
    EXPECT_TRUE(request.get_attribute_bind.has_value());
  }
}

TEST(Generated, AwkwardNamesKeepTheirIdlSpellingOnTheWire) {
  expect_round_trip(all::Awkward{.Status = {1}, .cxx_class = 2, .cxx_struct = 3, .Awkward = 4, .std = 5});
  static_assert(detail::members_of<all::Awkward>[1].name == "class" &&
                type_name<all::cxx_describe> == "all::describe");
  static_assert(type_name<all::Machine::Stuck> == "all::Machine::Stuck");
  static_assert(detail::members_of<all::Machine_close_Out>[2].name == "return_1");
  static_assert(detail::members_of<all::Machine_Reply>.back().name == "remoteEx_1");
}

TEST(Generated, MacrosAndGlobalNamesOfTheCLibraryAreEscaped) {
  expect_round_trip(cxx_time::Stamp{.cxx_EINVAL = 1, .cxx_INT32_MAX = 2, .cxx_PATH_MAX = 3});
  expect_round_trip(awkward::Hiding{.a = awkward::Hiding::cxx_std{1}, .e = awkward::dds::Inner{2}});
  static_assert(type_name<cxx_time::Stamp> == "time::Stamp" && type_name<cxx_index> == "index");
}

TEST(Generated, AnEnumWithoutAZeroStartsValidWhereverItIs) {
  const awkward::Gears gears;
  EXPECT_EQ(gears.grid[1][2], awkward::Gear::FIRST);
  expect_round_trip(gears);
  expect_round_trip(awkward::Shift{});
}

TEST(Generated, AUnionThatHoldsItselfNeedsAnEnd) {
  awkward::List list;
  EXPECT_THROW(encode(list), EncodeError);
  list.next()->last(7);
  expect_round_trip(list);
}

TEST(Generated, StructsMayHoldSequencesOfEachOther) {
  expect_round_trip(awkward::Post{{{.votes = 3, .quotes = {awkward::Post{}}}}});
}

TEST(Generated, FilesWithoutGuardsAndWithOneBaseNameWorkTogether) {
  EXPECT_EQ(left::msg::Point{}.weight, 1.5);
  expect_round_trip(right::msg::Route{{{1, 2}}, {{{{3, 4}}, {5, 6}}}});
}

}  // namespace
