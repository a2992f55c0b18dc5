// Profiles as they are written for other stacks.

#include <filesystem>

#include "fixture.hpp"

namespace wirecall::test {
namespace {

using namespace std::chrono_literals;
using testing::AllOf;

class VendorProfiles : public Profiles {
 protected:
  static std::string library_with(const std::string& profiles) {
    return "<dds><qos_library name='L'>" + profiles + "</qos_library></dds>";
  }

  /// What loading it writes to the log.
  std::string log_of(const std::string& bytes, const std::string& name = "") const {
    testing::internal::CaptureStderr();
    EXPECT_NO_THROW(load(bytes, name));
    return testing::internal::GetCapturedStderr();
  }
};

TEST_F(VendorProfiles, TheBuiltInProfilesOfConnextAreBases) {
  const auto based_on = [&](const std::string& name) {
    return load(library_with("<qos_profile name='P' base_name='" + name + "'/>"), "?defaults=dds");
  };
  EXPECT_EQ(based_on("BuiltinQosLibExp::Generic.StrictReliable.LargeData").reader, DataReaderQos{});
  EXPECT_EQ(based_on("BuiltinQosLib::Generic.KeepLastReliable.TransientLocal").reader,
            (DataReaderQos{.durability = Durability::transient_local, .history = History::keep_last(1)}));
  EXPECT_EQ(based_on("BuiltinQosLib::Generic.BestEffort").writer.reliability, Reliability::best_effort);
  EXPECT_EQ(based_on("BuiltinQosLib::Generic.KeepLastReliable.Persistent").writer.durability,
            Durability::persistent);
  EXPECT_THAT([&] { based_on("BuiltinQosLib::Generic.Unheard"); },
              ThrowsMessage<UnsupportedError>(HasSubstr("Generic.Unheard")));
}

TEST_F(VendorProfiles, TheBasesInAnElementApplyInTheirOrder) {
  const std::string file = library_with(R"(
      <qos_profile name="Two"><datawriter_qos><history><depth>2</depth></history></datawriter_qos></qos_profile>
      <qos_profile name="P"><base_name>
        <element>BuiltinQosLib::Generic.KeepLastReliable.TransientLocal</element><element>L::Two</element>
      </base_name></qos_profile>)");
  EXPECT_EQ(load(file, "#P").writer,
            (DataWriterQos{.durability = Durability::transient_local, .history = History::keep_last(2)}));
}

TEST_F(VendorProfiles, ABaseIsFoundInAListedFileOrInOneBesideIt) {
  const std::string file = "<dds><qos_profile name='P' base_name='Lab::Images'/></dds>";
  EXPECT_EQ(load(file, ";" PROFILES_FOLDER "/camera.xml#P").writer.lifespan, 1500ms);

  const std::filesystem::path folder = path_ + ".d";
  std::filesystem::create_directory(folder);
  std::ofstream{folder / "own.xml"} << file;
  std::ofstream{folder / "unrelated.xml"} << "<";
  EXPECT_THROW(load_qos_profile((folder / "own.xml").string()), InvalidArgumentError);
  std::filesystem::copy(PROFILES_FOLDER "/camera.xml", folder);
  EXPECT_EQ(load_qos_profile((folder / "own.xml").string()).writer.lifespan, 1500ms);
  std::filesystem::remove_all(folder);
}

TEST_F(VendorProfiles, TuningIsSkippedAndListedOnce) {
  const std::string file = library_with(R"(<qos_profile name="P">
      <datawriter_qos><protocol><push_on_write>true</push_on_write></protocol>
        <durability_service><history_depth>1</history_depth></durability_service></datawriter_qos>
      <participant_qos><participant_name><name>arm</name></participant_name></participant_qos></qos_profile>)");
  EXPECT_THAT(log_of(file), AllOf(HasSubstr("'participant/participant_name', 'protocol'"),
                                  testing::Not(HasSubstr("durability_service"))));
  EXPECT_EQ(log_of(file), "");
}

TEST_F(VendorProfiles, SecurityIsRefusedUnlessTheParticipantIsSkipped) {
  const std::string file = library_with(R"(<qos_profile name="P"><domain_participant_qos><property><value>
      <element><name>dds.sec.auth.identity_ca</name><value>file:ca.pem</value></element>
      </value></property></domain_participant_qos></qos_profile>)");
  EXPECT_THAT([&] { load(file); }, ThrowsMessage<UnsupportedError>(HasSubstr("DDS Security")));
  EXPECT_EQ(load(file, "?participant=skip&defaults=dds#P").writer.history, History::keep_last(1));
  EXPECT_THAT([&] { load(file, "?defaults=none"); },
              ThrowsMessage<InvalidArgumentError>(HasSubstr("unknown option")));
}

TEST_F(VendorProfiles, AProfileThatCountsOnTheDefaultsOfDdsDrawsAWarning) {
  const std::string file =
      "\n" + writer_with("<reliability><kind>BEST_EFFORT_RELIABILITY_QOS</kind></reliability>");
  EXPECT_THAT(log_of(file), AllOf(HasSubstr("cannot match"), HasSubstr("?defaults=dds")));
  EXPECT_EQ(load(file).reader.reliability, Reliability::reliable);
  EXPECT_EQ(log_of(file, "?defaults=dds"), "");
  EXPECT_EQ(load(file, "?defaults=dds").reader.reliability, Reliability::best_effort);
}

TEST_F(VendorProfiles, TheSchemaOfFastDdsIsRead) {
  const std::string file = R"(<dds><profiles>
      <data_writer profile_name="out" is_default_profile="true">
        <topic><historyQos><kind>KEEP_LAST</kind><depth>5</depth></historyQos></topic>
        <qos><durability><kind>TRANSIENT_LOCAL</kind></durability><partition><names><name>lab</name></names></partition>
          <lifespan><duration><sec>2</sec></duration></lifespan></qos>
        <historyMemoryPolicy>DYNAMIC</historyMemoryPolicy></data_writer>
      <data_reader profile_name="in"><qos><reliability><kind>BEST_EFFORT</kind></reliability></qos></data_reader>
      <data_reader profile_name="lasting"><qos><durability><kind>PERSISTENT</kind></durability></qos></data_reader>
      </profiles></dds>)";
  EXPECT_EQ(load(file).writer, (DataWriterQos{.durability = Durability::transient_local,
                                              .history = History::keep_last(5),
                                              .lifespan = 2s}));
  EXPECT_THAT(load(file, "#out").publisher.partitions, ElementsAre("lab"));
  EXPECT_EQ(load(file, "#in").reader.reliability, Reliability::best_effort);
  EXPECT_EQ(load(file, "#lasting").reader.durability, Durability::persistent);
}

TEST_F(VendorProfiles, TheDefaultParticipantOfFastDdsGoesWithEveryProfile) {
  const std::string file = R"(<profiles><data_writer profile_name="out"/>
      <participant profile_name="safe" is_default_profile="true"><rtps><propertiesPolicy><properties>
        <property><name>dds.sec.auth.plugin</name></property></properties></propertiesPolicy></rtps></participant></profiles>)";
  EXPECT_THAT([&] { load(file, "#out"); }, ThrowsMessage<UnsupportedError>(HasSubstr("DDS Security")));
  EXPECT_THAT([&] { load(file, "#out?participant=skip"); },
              ThrowsMessage<InvalidArgumentError>(HasSubstr("before the '#'")));
}

TEST_F(VendorProfiles, AnyDeclaredEncodingIsConvertedAndVariablesAreReplaced) {
  const auto with_partition = [](const std::string& start, const std::string& name) {
    return start + "<publisher_qos><partition><name>" + name + "</name></partition></publisher_qos></dds>";
  };
  EXPECT_THAT(
      load(with_partition("<?xml version='1.0' encoding='windows-1252'?><dds>", "\x80")).publisher.partitions,
      ElementsAre("\xe2\x82\xac"));
  EXPECT_THAT([&] { load(with_partition("<?xml version='1.0' encoding='runes'?><dds>", "a")); },
              ThrowsMessage<InvalidArgumentError>(HasSubstr("unknown encoding")));
  const std::string variables =
      "<dds><configuration_variables><value><element><name>QOS_TEST_ROOM</name><value>7</value></element></"
      "value>"
      "</configuration_variables>";
  EXPECT_THAT(load(with_partition(variables, "room$(QOS_TEST_ROOM)")).publisher.partitions,
              ElementsAre("room7"));
  EXPECT_THAT([&] { load(with_partition("<dds>", "${QOS_TEST_ROOM}")); },
              ThrowsMessage<InvalidArgumentError>(HasSubstr("is not set")));
}

}  // namespace
}  // namespace wirecall::test
