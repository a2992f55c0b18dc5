// XTypes, with Cyclone DDS as the judge.

#include "common/types.hpp"

#include <fmt/format.h>

#include "idl/idl.hpp"
#include "keylist.hpp"
#include "process.hpp"
#include "types.hpp"
#include "xtypes/support.hpp"

namespace wirecall::test {
namespace {

using namespace std::chrono_literals;

class CycloneTypes : public testing::Test {
 protected:
  std::string ask(const std::string& line) {
    peer.write_line(line);
    return peer.read_line().value_or("no answer");
  }

  static std::string hex_of(const cdr::Buffer& bytes) {
    return fmt::format("{:02x}", fmt::join(bytes.bytes(), ""));
  }

  void expect_its_objects(const DynamicType& type) {
    const std::string theirs = ask("objects " + type.name());
    const auto minimal = objects_of(type, xtypes::Equivalence::minimal);
    const auto complete = objects_of(type);
    for (const auto* objects : {&minimal, &complete}) {
      for (const xtypes::TypeObject& object : *objects)
        EXPECT_THAT(theirs, HasSubstr(fmt::format("{:02x}", fmt::join(object.id.hash, ""))))
            << type.name() << " has " << hex_of(object.bytes);
      for (const xtypes::TypeObject& object : *objects)
        EXPECT_TRUE(theirs.find(hex_of(object.bytes)) != std::string::npos) << type.name();
    }
    EXPECT_EQ(hex_of(type_information(minimal, complete, 1000)), theirs.substr(0, theirs.find(' ')))
        << type.name();
  }

  /// The structs and unions that can have a topic.
  std::vector<DynamicType> types_where(bool (*is_wanted)(const std::string& name)) const {
    std::vector<DynamicType> found;
    for (const xtypes::Model::Entry& entry : model->order) {
      const xtypes::Declaration& it = *entry.declaration;
      if (it.kind >= xtypes::Declaration::Kind::structure && !it.is_nested && is_wanted(it.scoped_name()))
        found.push_back(detail::DynamicAccess::type({model, &types.emplace_back(xtypes::Type::of(it))}));
    }
    return found;
  }

  const std::shared_ptr<const xtypes::Model> model =
      std::make_shared<xtypes::Model>(idl::load(TYPES_IDL, {}));
  mutable std::deque<xtypes::Type> types;
  support::Process peer{{CYCLONE_TYPES_PEER}};
  const std::string topic = unique_name("Types");
};

TEST_F(CycloneTypes, OurTypeObjectsAndHashesAreThoseOfIdlc) {
  const auto all = types_where([](const std::string& name) { return !name.starts_with("dds::"); });
  EXPECT_GT(all.size(), 120U);
  for (const DynamicType& type : all) expect_its_objects(type);
  // Through the compiled descriptions too.
  for (const DynamicType& type : {DynamicType::of<objects::Wide>(), DynamicType::of<objects::HashedMembers>(),
                                  DynamicType::of<objects::ByAlias>(), DynamicType::of<objects::Tolerant>()})
    expect_its_objects(type);
}

TEST_F(CycloneTypes, OurVerdictsOnEvolvedTypesAreThoseOfItsMatching) {
  // Where Cyclone 0.10 departs from the standard, as docs/evolution.md lists.
  const std::set<std::string> departures{"key_moved::one::T", "key_moved::two::T",
                                         "union_final_grown::one::T"};
  const auto versions = types_where([](const std::string& name) { return name.ends_with("::T"); });
  ASSERT_GE(versions.size(), 2 * 50U);
  const DomainParticipant participant{{.log_level = LogLevel::error, .limits = {.max_type_wait = 20s}}};
  std::vector<DataWriter<DynamicData>> writers;
  writers.reserve(versions.size());
  // All its readers come first: Cyclone does not look again at a type that it was asking for and then gets
  // from one.
  for (std::size_t i = 0; i < versions.size(); ++i)
    ASSERT_EQ(ask(fmt::format("reader {}_{} {}", topic, i, versions[i].name())), "ok") << versions[i].name();
  for (std::size_t i = 0; i < versions.size(); ++i)
    writers.emplace_back(participant, fmt::format("{}_{}", topic, i), versions[i ^ 1]);
  std::array<int, 2> counts{};
  for (std::size_t i = 0; i < versions.size(); ++i) {
    const std::string theirs = ask(fmt::format("verdict {}_{}", topic, i));
    const auto why = versions[i].why_not_assignable_from(versions[i ^ 1]);
    const bool agrees = theirs == (why ? "refused" : "matched");
    EXPECT_NE(agrees, departures.contains(versions[i].name()))
        << versions[i].name() << " " << theirs << ": " << why.value_or("assignable");
    // The same verdict again, on Cyclone's type as it was looked up.
    for (int tries = 0; tries < 2000 && writers[i].matches().size() + writers[i].mismatches().size() == 0;
         ++tries)
      writers[i].wait_for_matches(1, 10ms);
    EXPECT_EQ(writers[i].mismatches().size(), why ? 1U : 0U) << versions[i].name();
    EXPECT_EQ(writers[i].matches().size(), why ? 0U : 1U) << versions[i].name();
    ++counts.at(why ? 1 : 0);
  }
  EXPECT_THAT(counts, testing::Each(testing::Gt(30)));
  EXPECT_EQ(participant.counters().dropped.unresolved_types, 0U);
}

TEST_F(CycloneTypes, ItReadsAndIsReadByAnEvolvedTypeWithItsInstances) {
  const DomainParticipant participant;
  DataWriter<key_kept::two::T> writer{participant, topic + "Out"};
  ASSERT_EQ(ask("reader " + topic + "Out key_kept::one::T"), "ok");
  ASSERT_TRUE(writer.wait_for_matches(1, 20s));
  writer.write({7, 8});
  EXPECT_EQ(ask("take " + topic + "Out"), "7 alive");
  writer.dispose({7});
  EXPECT_EQ(ask("take " + topic + "Out"), "7 disposed");
  writer.write({5, 8});
  EXPECT_EQ(ask("take " + topic + "Out"), "5 alive");
  writer.unregister_instance({5});
  EXPECT_EQ(ask("take " + topic + "Out"), "5 no writers");

  DataReader<key_kept::two::T> reader{participant, topic + "In"};
  reader.receive_nondata_samples(true);
  ASSERT_EQ(ask("writer " + topic + "In key_kept::one::T"), "ok");
  ASSERT_EQ(ask("verdict " + topic + "In"), "matched");
  for (const char* action : {"write ", "dispose "}) {
    ASSERT_EQ(ask(action + topic + "In 3"), "Success");
    ASSERT_TRUE(reader.wait_for_data(20s));
    const auto samples = reader.take();
    EXPECT_EQ(samples[0].data().x, 3);
    EXPECT_EQ(samples[0].info().instance_state,
              *action == 'w' ? dds::InstanceState::alive : dds::InstanceState::disposed);
  }
}

TEST_F(CycloneTypes, AKeylistGivesBothStacksTheSameKeys) {
  expect_its_objects(DynamicType::of<listed::Reading>());
  DataReader<listed::Reading> reader{DomainParticipant{}, topic};
  ASSERT_EQ(ask("writer " + topic + " listed::Reading"), "ok");
  ASSERT_EQ(ask("verdict " + topic), "matched");
  ASSERT_EQ(ask("write " + topic + " 3"), "Success");
  ASSERT_TRUE(reader.wait_for_data(20s));
  EXPECT_EQ(reader.take()[0].info().instance, cdr::key_hash(listed::Reading{3, 9, 0}));
}

TEST_F(CycloneTypes, ItResolvesATypeThatListsOnlySomeOfWhatItUses) {
  std::string idl = idl::read_file(TYPES_IDL).value();
  idl.replace(idl.find("struct Wide {"), 13, "struct Wide { @external");
  const DataWriter<DynamicData> writer{DomainParticipant{}, topic,
                                       DynamicType::parse(idl, TypeForm::idl, "objects::Wide")};
  ASSERT_EQ(ask("reader " + topic + " objects::Wide"), "ok");
  EXPECT_EQ(ask("verdict " + topic), "matched");
}

TEST(CycloneLookup, ATopicIsReadKnowingItsTypeOnlyThroughIt) {
  const std::string name = unique_name("Readings");
  const support::Process publisher{{CYCLONE_PEER, "publish", name, "transient-local", "2"}};
  const DomainParticipant participant;
  DataReader<DynamicData> reader{
      participant, name, find_type(participant, name, 20s), {.durability = Durability::transient_local}};
  ASSERT_TRUE(reader.wait_for_data(20s));
  EXPECT_EQ(reader.take()[0].data().to_json(),
            R"({"sensor": 0, "index": 0, "label": "reading 0", "value": 0, "data": [2, 33]})");
}

TEST(CycloneLookup, ABasicServiceIsCalledKnowingItsTypesOnlyThroughIt) {
  const std::string name = unique_name("Echo");
  const support::Process server{{CYCLONE_PEER, "basic-server", name}};
  const DomainParticipant participant;
  const DynamicType request = find_type(participant, name + "_Request", 20s);
  dds::rpc::Requester<DynamicData, DynamicData> requester{
      request, find_type(participant, name + "_Reply", 20s),
      dds::rpc::RequesterParams{}.domain_participant(participant).service_name(name)};
  DynamicData call{request};
  call["data"] = Octets{1, 2, 3};
  EXPECT_EQ(requester.send_request_async(call).get().data()["data"].to_json(), "[3, 2, 1]");
}

}  // namespace
}  // namespace wirecall::test
