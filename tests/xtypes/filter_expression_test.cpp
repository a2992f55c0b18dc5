// What the expression of a content filter means.

#include <wirecall/dds/detail/payload_filter.hpp>

#include "random.hpp"
#include "support.hpp"

namespace wirecall::test {
namespace {

auto compiled_filter(const DynamicType& type, const ContentFilter& filter) {
  return detail::compile(filter, *detail::type_support_of(type), {});
}

/// Expects the same verdict in every encoding.
bool passes(const DynamicData& value, const ContentFilter& filter) {
  const auto compiled = compiled_filter(value.type(), filter);
  const bool verdict = compiled->passes(value.to_payload(Representation::xml).bytes());
  for (const auto& [representation, order] : encodings)
    EXPECT_EQ(compiled->passes(value.to_payload(representation, order).bytes()), verdict)
        << filter.expression;
  return verdict;
}

class FilterExpressions : public testing::Test {
 protected:
  const DynamicType type = type_in(R"(
      enum Colour { RED, GREEN, BLUE };
      @mutable struct Point { double x; @optional float y; };
      union Shape switch (Colour) { case RED: short radius; case GREEN: Point corner; };
      @appendable struct T { octet small; string name; int64 least; uint64 most; boolean on; char grade; Colour colour;
                 map<long, string> notes; sequence<Point> path; long grid[2][3]; Shape shape; @optional long missing;
                 wstring wide; string other; };)");
  const DynamicData value =
      DynamicData::from_json(type, R"({"small": 7, "name": "it's é!", "least": "-9223372036854775808",
      "most": "18446744073709551615", "on": true, "grade": "B", "colour": "BLUE", "notes": {"1": "a"},
      "path": [{"x": 1.5}, {"x": -2, "y": 0.1}], "grid": [[1, 2, 3], [4, 5, 6]], "shape": {"corner": {"x": 9}},
      "wide": "w", "other": "z"})");
};

TEST_F(FilterExpressions, TheseAreTrue) {
  for (const char* expression : {"small = 7",
                                 "7 >= small",
                                 "small <> 0x08",
                                 "small != 7.5",
                                 "small between 7 and 8",
                                 "small NOT BETWEEN 1 AND 6",
                                 "least < -9223372036854775807",
                                 "most > 18446744073709551614",
                                 "least < most",
                                 "name = 'it''s é!'",
                                 "name > `a'",
                                 "name < other",
                                 "name LIKE 'it_s _!'",
                                 "name LIKE '%s%!%'",
                                 "name NOT LIKE 'it'",
                                 "on = TRUE",
                                 "on <> false",
                                 "grade = 'B'",
                                 "colour = 'BLUE'",
                                 "colour = BLUE",
                                 "GREEN < colour",
                                 "colour = 2",
                                 "path[0].x = 1.5",
                                 "path[1].x < -1e0",
                                 "path[1].y = 0.1",
                                 "grid[1][2] = 6",
                                 "shape.corner.x = 9",
                                 "small = 1 AND small = 2 OR small = 7",
                                 "small = 7 OR small = 1 AND small = 2",
                                 "NOT small = 1 AND on = 1",
                                 "NOT (small = 7 AND on = FALSE)",
                                 "missing = 1 OR\tsmall=7"})
    EXPECT_TRUE(passes(value, {expression})) << expression;
}

TEST_F(FilterExpressions, TheseAreNot) {
  for (const char* expression :
       {"small = 8", "small < 7", "most = -1", "name LIKE 'it'", "name LIKE '%é__'", "colour = 'RED'",
        "(small = 7 OR small = 1) AND small = 2", "missing = 0", "missing <> 0", "NOT missing = 0",
        "path[2].x = 0", "path[0].y = 0", "shape.radius = 0", "NOT (missing = 0 OR small = 1)"})
    EXPECT_FALSE(passes(value, {expression})) << expression;
}

TEST_F(FilterExpressions, AParameterIsAlwaysOneValue) {
  EXPECT_TRUE(passes(value, {"small = %1 AND colour = %0 AND on = %2", {"'BLUE'", " 7 ", "true"}}));
  EXPECT_TRUE(passes(value, {"name = %0 AND name = %1 AND other LIKE %2", {"it's é!", "'it''s é!'", "%"}}));
  EXPECT_FALSE(passes(value, {"name = %0", {"name"}}));
  EXPECT_FALSE(passes(value, {"name = %0", {"'a' OR small = 7"}}));
  EXPECT_ERROR(InvalidArgumentError, "give a number",
               compiled_filter(type, {"small = %0", {"1 OR small = 7"}}));
}

TEST_F(FilterExpressions, AParameterIsAnnouncedInQuotesAndMustBeUsed) {
  const std::vector<std::uint8_t> announced =
      compiled_filter(type, {"name = %0", {"a b"}})->property("t").bytes;
  EXPECT_THAT(std::string(announced.begin(), announced.end()), HasSubstr("'a b'"));
  EXPECT_ERROR(InvalidArgumentError, "uses none", compiled_filter(type, {"name = '%0'", {"a"}}));
}

TEST_F(FilterExpressions, AMistakeIsExplained) {
  const std::pair<std::string, const char*> mistakes[] = {
      {"smal = 1", "T has no member 'smal'"},
      {"name = RED", "put a text in single quotes"},
      {"name = 'a", "no closing quote"},
      {"small = 'a'", "give a number"},
      {"colour = 'PINK'", "one of its enumerators"},
      {"small == 1", "a member or a value was expected in place of '='"},
      {"small = 1 && on = 1", "'&' is not part of the language"},
      {"grade = 'AB'", "give one character"},
      {"(small = 1", "closing parenthesis was expected at the end"},
      {"small = 1 small", "AND, OR or the end"},
      {"1 = 1", "put a member on one side"},
      {"small = name", "only one of"},
      {"small LIKE 1", "LIKE cannot be used"},
      {"path = 1", "has the type sequence<Point>"},
      {"wide = 'w'", "has the type wstring"},
      {"grid[2][0] = 1", "has no element '2'"},
      {"small[0] = 1", "remove the index"},
      {"path[0 = 1", "is not the path of a member"},
      {"small = %0", "%0 has no value"},
      {std::string(100, '(') + "small = 1", "nested more than 32"},
      {std::string(5000, ' ') + "small = 1", "too long"}};
  for (const auto& [expression, remedy] : mistakes) {
    const ContentFilter filter{expression};
    EXPECT_ERROR(InvalidArgumentError, remedy, compiled_filter(type, filter)) << expression;
  }
}

TEST(FilterOfAnotherVersion, SeesWhatTheApplicationWould) {
  const DynamicType reader = type_in(
      "@appendable struct T { @try_construct(TRIM) string<2> name; @default(5) octet level; @optional long "
      "extra; };");
  const DynamicData written =
      DynamicData::from_json(type_in("@appendable struct T { string name; };"), R"({"name": "abcd"})");
  for (const auto& [representation, order] : encodings) {
    const cdr::Buffer payload = written.to_payload(representation, order);
    for (const char* expression : {"name = 'ab'", "level = 5"})
      EXPECT_TRUE(compiled_filter(reader, {expression})->passes(payload.bytes())) << expression;
    for (const char* expression : {"name = 'abcd'", "level = 0", "extra = 0"})
      EXPECT_FALSE(compiled_filter(reader, {expression})->passes(payload.bytes())) << expression;
  }
}

TEST(FilterOfRandomTypes, FindsTheMemberBehindAnyValueAndSurvivesAnyTruncation) {
  for (std::uint32_t seed = 1; seed <= 60; ++seed) {
    RandomTypes random{seed, "r"};
    const DynamicType type =
        DynamicType::structure("T", {{"first", random.top("Top")}, {"last", TypeKind::int64}});
    DynamicData value = random.value(type);
    value["last"] = -77;
    const auto same = compiled_filter(type, {"last = -77"});
    const auto other = compiled_filter(type, {"last <> -77"});
    for (const auto& [representation, order] : encodings) {
      const cdr::Buffer payload = value.to_payload(representation, order);
      EXPECT_TRUE(same->passes(payload.bytes()) && !other->passes(payload.bytes())) << "seed " << seed;
      EXPECT_TRUE(other->passes(payload.bytes().first(payload.size() * seed / 61)))
          << "it is dropped as undecodable";
    }
  }
}

}  // namespace
}  // namespace wirecall::test
