// The constructs of marked.idl, each in generated code and in dynamic values.

#include "common/simulation.hpp"
#include "marked.hpp"
#include "support.hpp"

namespace wirecall::test {
namespace {

using testing::ElementsAre;
using testing::Pair;

template <class T>
DynamicType loaded() {
  return DynamicType::load(TESTS_FOLDER "/idl/files/marked.idl", cdr::type_name<T>);
}

/// What a reader of `T` makes of a value of the type "T" in `idl`. Compiled and dynamic readers must agree.
template <class T>
std::optional<T> read_as(std::string_view idl, std::string_view json) {
  const cdr::Buffer payload = DynamicData::from_json(type_in(idl), json).to_payload(Representation::xcdr2);
  T value;
  const bool is_read = cdr::decode(payload.bytes(), value) == cdr::DecodeError::none;
  DynamicData dynamic;
  const auto error = detail::type_support_of(loaded<T>())->decode(payload.bytes(), &dynamic, {});
  EXPECT_EQ(error == cdr::DecodeError::none, is_read) << json;
  if (!is_read) return std::nullopt;
  EXPECT_TRUE(dynamic.get<T>() == value) << dynamic.to_json();
  return value;
}

TEST(Marks, ANewValueHasTheDefaultsOfTypedefsArraysAndSequences) {
  const marked::Pump pump;
  EXPECT_EQ(pump, (marked::Pump{12, 3, {12, 12}, {1.5, 2.5}, {7, 7}, {"a", "b"}, {{{1, 2}, {3, 4}}}}));
  EXPECT_EQ(DynamicData{loaded<marked::Pump>()}.get<marked::Pump>(), pump);
  const marked::Rows rows{{{{1, 2}, {1, 2}}}, {{{5}, {5}}}};
  EXPECT_EQ(marked::Rows{}, rows);
  EXPECT_EQ(DynamicData{loaded<marked::Rows>()}.get<marked::Rows>(), rows);
}

TEST(Marks, ANewUnionHasItsDiscriminatorsDefault) {
  EXPECT_EQ(marked::Preset{}._d, 2);
  EXPECT_EQ(marked::Preset{}.two(), 0);
  EXPECT_EQ(DynamicData{loaded<marked::Preset>()}.branch(), "two");
}

TEST(Marks, AnUnknownDiscriminatorGivesANewUnion) {
  const char* const newer = "@appendable union T switch (long) { case 1: long slow; case 9: string more; };";
  EXPECT_EQ(read_as<marked::Lenient>(newer, R"({"slow": 4})").value().slow(), 4);
  EXPECT_EQ(read_as<marked::Lenient>(newer, R"({"more": "text"})"), marked::Lenient{});
}

TEST(Marks, ABitmaskSelectsABranch) {
  const char* const plain = "union T switch (octet) { case 2: long right; case 3: string both; };";
  EXPECT_EQ(read_as<marked::Driven>(plain, R"({"right": 4})").value().right(), 4);
  EXPECT_EQ(read_as<marked::Driven>(plain, R"({"both": "x"})").value()._d.bits, 3);
}

TEST(Marks, ElementsAreTrimmedOrFallBackOneByOne) {
  const auto read = read_as<marked::Elements>(
      "enum M { A, B, C, D }; struct P { short x; short y; };"
      "struct T { sequence<string> a; sequence<M> b; map<long, sequence<long> > c; sequence<P> d; };",
      R"({"a": ["abcdefg", "hi"], "b": ["C", "D", "B"], "c": {"1": [5, 6]}, "d": [{"x": 1, "y": 2}]})");
  ASSERT_TRUE(read);
  EXPECT_THAT(read->names, ElementsAre("abcd", "hi"));
  EXPECT_THAT(read->modes, ElementsAre(marked::Mode::FAST, marked::Mode::OFF, marked::Mode::SLOW));
  EXPECT_THAT(read->rows, ElementsAre(Pair(1, ElementsAre(5))));
  EXPECT_THAT(read->places, ElementsAre(marked::Place{1, 2}));
}

TEST(Marks, TrimmingAnArrayTrimsEachOfItsElements) {
  const char* const json = R"({"texts": ["a", "bcd"]})";
  EXPECT_EQ(read_as<marked::Labels>("struct T { string texts[2]; };", json), (marked::Labels{{"a", "bc"}}));
}

TEST(Marks, AValueOutsideItsRangeIsNotSent) {
  EXPECT_NO_THROW(cdr::encode(marked::Ranges{.both = -5, .least = 0.5, .most = 9, .shares = {0, 100}}));
  for (const marked::Ranges& wrong : std::vector<marked::Ranges>{
           {.both = 6}, {.both = -6}, {.least = 0.4}, {.least = NAN}, {.most = 10}, {.shares = {1, 101}}})
    EXPECT_THROW(cdr::encode(wrong), cdr::EncodeError);

  DynamicData data{loaded<marked::Ranges>()};
  EXPECT_ERROR(InvalidArgumentError, "value.both", data["both"] = 6);
  EXPECT_ERROR(InvalidArgumentError, "value.least", data["least"] = 0.25);
  EXPECT_ERROR(InvalidArgumentError, "range", data["shares"] = std::vector<std::uint8_t>{101});
  EXPECT_ERROR(InvalidArgumentError, "at most 9", DynamicData::from_json(data.type(), R"({"most": 10})"));
  EXPECT_EQ(data.get<marked::Ranges>(), marked::Ranges{});
}

TEST(Marks, ASampleOutsideItsRangeIsDiscardedUnlessTheMemberFallsBack) {
  const char* const open =
      "@mutable struct T { @default(0) long both; @default(1) double least; @optional unsigned short most;"
      "@default({}) sequence<octet> shares; @default(1) long forgiving; };";
  EXPECT_EQ(read_as<marked::Ranges>(open, R"({"both": 5, "forgiving": 3})"),
            (marked::Ranges{.both = 5, .forgiving = 3}));
  EXPECT_EQ(read_as<marked::Ranges>(open, R"({"forgiving": 4})"), marked::Ranges{});
  for (const char* json : {R"({"both": 6})", R"({"least": 0})", R"({"most": 10})", R"({"shares": [101]})"})
    EXPECT_EQ(read_as<marked::Ranges>(open, json), std::nullopt);
}

TEST(Marks, AUnionInAKeyCountsWithItsBranchUnlessItsDiscriminatorIsTheKey) {
  marked::UnionKey named;
  named.name.number(0x01020304);
  EXPECT_THAT(cdr::key_hash(named), ElementsAre(1, 0, 0, 0, 1, 2, 3, 4, 0, 0, 0, 0, 0, 0, 0, 0));

  marked::DiscriminatorKey kind;
  kind.kind.number(2.5);
  const std::array<std::uint8_t, 16> two{0, 0, 0, 2};
  EXPECT_THAT(cdr::key_hash(kind), testing::ElementsAreArray(two));
  EXPECT_THAT(cdr::key_hash(kind.kind), testing::ElementsAreArray(two));

  marked::ExternalKey placed;
  placed.place->y = 2;
  EXPECT_THAT(cdr::key_hash(placed), testing::ElementsAreArray(two));
}

TEST(Marks, AUnionWithAKeyHasInstances) {
  Simulation network;
  DataWriter<marked::Keyed> writer{network.add(), "keyed"};
  DataReader<marked::Keyed> reader{network.add(), "keyed", {.history = History::keep_last(1)}};
  ASSERT_TRUE(writer.wait_for_matches(1, std::chrono::seconds{5}));
  std::array<marked::Keyed, 3> written;
  written[0].text("old");
  written[1].number(1.5);
  written[2].text("new");
  for (const marked::Keyed& sample : written) writer.write(sample);
  network.run_for(std::chrono::seconds{1});
  std::vector<marked::Keyed> kept;
  for (const auto sample : reader.take()) kept.push_back(sample.data());
  EXPECT_THAT(kept, ElementsAre(written[1], written[2]));
}

TEST(Marks, AnOptionalMemberEndsARecursion) {
  marked::Node list{1};
  list.next.emplace()->value = 2;
  EXPECT_EQ(DynamicData::from(list).to_json(), R"({"value": 1, "next": {"value": 2}})");
  EXPECT_EQ(DynamicData::from(list).get<marked::Node>(), list);
}

TEST(Marks, ATypeHasOnlyTheRepresentationsThatItAllows) {
  Simulation network;
  const SimParticipant participant = network.add();
  EXPECT_EQ(detail::type_support_for<marked::OnlyNew>.default_representation, Representation::xcdr2);
  EXPECT_EQ(detail::type_support_for<marked::AlsoNew>.default_representation, Representation::xcdr2);
  const DataWriterQos old{.representation = Representation::xcdr1};
  EXPECT_ERROR(UnsupportedError, "@data_representation", DataWriter<marked::OnlyNew>(participant, "a", old));
  EXPECT_ERROR(UnsupportedError, "@data_representation",
               DataWriter<DynamicData>(participant, "a", loaded<marked::OnlyNew>(), old));
}

TEST(Marks, AModuleGivesItsTypesHashedIds) {
  EXPECT_EQ(cdr::detail::members_of<marked::hashed::Inherits>[0].id, cdr::detail::hashed_member_id("colour"));
  EXPECT_EQ(cdr::detail::members_of<marked::hashed::Overrides>[0].id, 0U);
}

}  // namespace
}  // namespace wirecall::test
