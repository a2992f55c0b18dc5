// DynamicType and DynamicData as a program uses them.

#include <cmath>

#include "everything.hpp"
#include "support.hpp"

namespace wirecall::test {
namespace {

TEST(DynamicData, IsBuiltFilledAndPrinted) {
  const DynamicType point =
      DynamicType::structure("geo::Point", {{"x", TypeKind::float64}, {"y", TypeKind::float64}});
  const DynamicType route = DynamicType::structure(
      "geo::Route", {{"name", DynamicType::string(8)}, {"stops", DynamicType::sequence(point)}});
  DynamicData data{route};
  data["name"] = "coast";
  data["stops"].resize(1);
  data["stops"][0]["y"] = 2.5;
  EXPECT_EQ(data.to_json(), R"({"name": "coast", "stops": [{"x": 0, "y": 2.5}]})");
  EXPECT_EQ(data.to_xml(),
            "<geo.Route><name>coast</name><stops><item><x>0</x><y>2.5</y></item></stops></geo.Route>");
  EXPECT_EQ(data["stops"][0]["y"].get<double>(), 2.5);

  DynamicData copy = data;
  copy["stops"][0]["x"] = data["stops"][0]["y"];
  EXPECT_NE(copy, data);
  copy["stops"][0]["x"].reset();
  EXPECT_EQ(copy, data);
}

TEST(DynamicData, AMistakeIsNamedAndChangesNothing) {
  DynamicData data{
      type_in("enum E { A, B }; struct T { octet o; string<2> s; sequence<short, 1> q; E e; @optional long "
              "maybe; };")};
  const DynamicData before = data;
  EXPECT_ERROR(InvalidArgumentError, "value.o, of type octet, cannot be 256", data["o"] = 256);
  EXPECT_ERROR(InvalidArgumentError, "takes no fraction", data["maybe"] = 0.5);
  EXPECT_ERROR(InvalidArgumentError, "value.s: its size is 3", data["s"] = "abc");
  EXPECT_ERROR(InvalidArgumentError, "give one of A, B", data["e"] = "C");
  EXPECT_ERROR(InvalidArgumentError, "cannot be 2", data["e"] = 2);
  EXPECT_ERROR(InvalidArgumentError, "cannot have 2 elements", data["q"].resize(2));
  EXPECT_ERROR(InvalidArgumentError, "longer than its bound", data["q"] = std::vector<std::int16_t>{1, 2});
  EXPECT_ERROR(InvalidArgumentError, "has 0 elements, and none at 0", data["q"][0]);
  EXPECT_ERROR(InvalidArgumentError, "has no member '\\x1b'", data["\x1b"]);
  EXPECT_ERROR(InvalidArgumentError, "has no value", data["maybe"].get<int>());
  EXPECT_ERROR(InvalidArgumentError, "is no number", data["s"].get<double>());
  EXPECT_ERROR(NullReferenceError, "has no type", DynamicData{}["o"]);
  EXPECT_EQ(data, before);
}

TEST(DynamicData, UnionsMapsAndBitsFollowWhatIsAssigned) {
  DynamicData bag{DynamicType::of<all::Bag>()};
  EXPECT_FALSE(bag["number"]["real"].has_value());
  bag["number"]["real"] = 1.5;
  EXPECT_EQ(bag["number"].branch(), "real");
  EXPECT_EQ(bag["number"].discriminator(), -1);
  bag["index"].insert("b").resize(1);
  bag["index"].insert("a");
  EXPECT_EQ(bag["index"].key(1).get<std::string>(), "b");
  bag["wider"]["more"] = 511;
  bag["grid"][1][2] = -4;

  const auto compiled = bag.get<all::Bag>();
  EXPECT_EQ(compiled.number.real(), 1.5);
  EXPECT_EQ(compiled.index.at("b").size(), 1U);
  EXPECT_EQ(compiled.wider.more(), 511);
  EXPECT_EQ(compiled.grid[1][2], -4);
  EXPECT_EQ(DynamicData::from(compiled), bag);
  EXPECT_EQ(bag["inner"]["colour"].get<all::Colour>(), all::Colour::BLUE);
  EXPECT_ERROR(InvalidArgumentError, "does not convert", bag.get<all::Square>());
}

TEST(DynamicData, JsonKeepsLargeIntegersNanAndAnyTextExact) {
  const DynamicType type = type_in(
      "struct T { int64 a; uint64 b; double c; float d; string e; wstring f; string g; long double h; };");
  const std::string json =
      R"({"a": "-9223372036854775808", "b": "18446744073709551615", "c": "NaN", "d": "-Infinity", "e": "é€😀\u001b", "f": "é😀", "g": [255, 0], "h": "1e+4000"})";
  const DynamicData data = DynamicData::from_json(type, json);
  EXPECT_EQ(data["b"].get<std::uint64_t>(), UINT64_MAX);
  EXPECT_TRUE(std::isnan(data["c"].get<double>()));
  EXPECT_EQ(data["f"].get<std::u16string>(), u"é😀");
  EXPECT_EQ(data.to_json(), json);
  EXPECT_EQ(DynamicData::from_xml(type, data.to_xml()).to_json(), json);
  EXPECT_EQ(DynamicData::from_json(TypeKind::int64, "9007199254740993").get<std::int64_t>(),
            9007199254740993);
}

TEST(DynamicData, WrongJsonOrXmlNamesTheField) {
  const DynamicType type =
      type_in("struct P { float speed; @default(2) long gear; }; struct T { sequence<P> all; };");
  const std::pair<const char*, const char*> cases[] = {
      {R"({"all": [{"speed": "fast"}]})", R"(all[0].speed: 'fast' is no float; give a number)"},
      {R"({"all": [{"sped": 1}]})", R"(all[0]: there is no 'sped' here; give speed, gear)"},
      {R"({"all": [{}]})", "all[0]: 'speed' is missing; give it as float"},
      {R"({"all": [{"speed": 1, "gear": 1.5}]})", "all[0].gear: '1.5' is no long"},
      {R"({"all": [{"speed": 1e39}]})", "within its range"},
      {R"({"all": {}})", "all: an object is no sequence<P>"},
      {R"({"all": [], "all": []})", "'all' is given twice"},
      {R"({all: []})", "the JSON is malformed: parse error at line 1, column 2"},
      {"", "the JSON is malformed"}};
  for (const auto& [json, error] : cases) {
    const char* const text = json;
    EXPECT_ERROR(InvalidArgumentError, error, DynamicData::from_json(type, text));
  }
  EXPECT_EQ(DynamicData::from_json(type, R"({"all": [{"speed": 1}]})")["all"][0]["gear"].get<int>(), 2);
  EXPECT_ERROR(InvalidArgumentError, "all[0].speed",
               DynamicData::from_xml(type, "<T><all><item><speed>x</speed></item></all></T>"));
}

TEST(DynamicType, IsInspected) {
  const DynamicType bag = DynamicType::load(TESTS_FOLDER "/idl/files/everything.idl", "all::Bag");
  EXPECT_EQ(bag.options().extensibility, Extensibility::mutable_);
  const DynamicMember index = bag.members().front();
  EXPECT_EQ(index.type.name(), "map<string<3>, sequence<sequence<long, 2> >, 5>");
  EXPECT_EQ(index.type.key_type().bound(), 3U);
  EXPECT_EQ(index.annotations.at("Unit").at("symbol"), "\"m\"");
  EXPECT_EQ(bag.members()[1].type.name(), "all::Grid");
  EXPECT_EQ(bag.members()[1].type.kind(), TypeKind::array);
  EXPECT_EQ(DynamicType::of<all::Derived>().options().base->name(), "all::Base");
  EXPECT_EQ(bag, DynamicType::of<all::Bag>());
  EXPECT_ERROR(InvalidArgumentError, "has no elements", bag.element_type());
  EXPECT_ERROR(InvalidArgumentError, "has no type 'T'; it has A", type_in("struct A {};"));
}

TEST(DynamicType, ABadDefinitionIsRefused) {
  using enum TypeKind;
  EXPECT_ERROR(InvalidArgumentError, "is no name", DynamicType::structure("a b", {}));
  EXPECT_ERROR(InvalidArgumentError, "the name of 'x'", DynamicType::structure("T", {{"x"}, {"x"}}));
  EXPECT_ERROR(InvalidArgumentError, "the id of 'y'", DynamicType::structure("T", {{"x"}, {"y", int32, 0}}));
  EXPECT_ERROR(InvalidArgumentError, "optional key",
               DynamicType::structure("T", {{.name = "x", .key = true, .optional = true}}));
  EXPECT_ERROR(InvalidArgumentError, "no label of its own", DynamicType::define(union_, "U", {{"x"}}, {}));
  EXPECT_ERROR(InvalidArgumentError, "label 300",
               DynamicType::define(union_, "U", {{.name = "x", .labels = {300}}}, {.discriminator = octet}));
  EXPECT_ERROR(InvalidArgumentError, "has no enumerator", DynamicType::define(enumeration, "E", {}, {}));
  EXPECT_ERROR(InvalidArgumentError, "has no elements", DynamicType::array(int32, 0));
  EXPECT_ERROR(InvalidArgumentError, "a map's key", DynamicType::map(DynamicType::sequence(int32), int32));
}

}  // namespace
}  // namespace wirecall::test
