#include <unistd.h>

#include "camera.hpp"
#include "common/simulation.hpp"
#include "fixture.hpp"

namespace wirecall::test {
namespace {

TEST_F(Profiles, ABaseIsOverriddenFieldByField) {
  const QosProfile images = load_qos_profile(PROFILES_FOLDER "/camera.xml#Images");
  EXPECT_EQ(images.writer, (DataWriterQos{.history = History::keep_last(2), .lifespan = 1500ms}));
  EXPECT_EQ(images.reader, (DataReaderQos{.history = History::keep_last(8)}));
  EXPECT_THAT(images.publisher.partitions, ElementsAre("lab"));
  for (const char* name : {"", "#Lab", "#Lab::Commands"}) {
    EXPECT_EQ(load_qos_profile(std::string{"file://" PROFILES_FOLDER "/camera.xml"} + name).writer.history,
              History::keep_last(8));
  }
}

TEST_F(Profiles, EveryPolicyIsReadAndWhatChangesNothingIsAccepted) {
  const DataWriterQos qos = load(writer_with(R"(
      <reliability><kind> BEST_EFFORT_RELIABILITY_QOS </kind><max_blocking_time><sec>DURATION_INFINITE_SEC</sec></max_blocking_time></reliability>
      <durability><kind><![CDATA[TRANSIENT_LOCAL_DURABILITY_QOS]]></kind></durability>
      <liveliness><kind>AUTOMATIC_LIVELINESS_QOS</kind><lease_duration><sec>3</sec></lease_duration></liveliness>
      <user_data><value>1, 0x02,255</value></user_data>
      <lifespan><duration><sec>DURATION_INFINITY</sec><nanosec>DURATION_INFINITE_NSEC</nanosec></duration></lifespan>
      <deadline><period><sec>1</sec></period></deadline><ownership><kind>EXCLUSIVE_OWNERSHIP_QOS</kind></ownership>
      <writer_data_lifecycle><autodispose_unregistered_instances>true</autodispose_unregistered_instances></writer_data_lifecycle>
      <ownership_strength><value>-2</value></ownership_strength>
      <resource_limits><max_samples>-1</max_samples></resource_limits>)"))
                                .writer;
  EXPECT_EQ(qos, (DataWriterQos{.reliability = Reliability::best_effort,
                                .durability = Durability::transient_local,
                                .max_blocking_time = Duration::infinite(),
                                .liveliness_lease = 3s,
                                .deadline = 1s,
                                .ownership = Ownership::exclusive,
                                .ownership_strength = -2,
                                .user_data = {1, 2, 255},
                                .autodispose_unregistered_instances = true}));
  EXPECT_THAT(load(writer_with("<user_data><valueB64>AQL/</valueB64></user_data>")).writer.user_data,
              ElementsAre(1, 2, 255));
}

TEST_F(Profiles, ATopicFilterGoesBeforeAnEntryWithoutOne) {
  const std::string file = R"(<q:dds xmlns:q="x"><q:qos_profile name="P">
      <q:datareader_qos><q:history><q:depth>1</q:depth></q:history></q:datareader_qos>
      <q:datareader_qos topic_filter="*_Reply"><q:history><q:depth>2</q:depth></q:history></q:datareader_qos>
      </q:qos_profile><q:qos_profile name="Unused"><q:nonsense/></q:qos_profile></q:dds>)";
  EXPECT_EQ(load(file, "#P", "A_Request").reader.history.depth, 1U);
  EXPECT_EQ(load(file, "#P", "A_Reply").reader.history.depth, 2U);
  EXPECT_THAT([&] { load(file); },
              ThrowsMessage<InvalidArgumentError>(HasSubstr("choose from 'P' 'Unused'")));
}

TEST_F(Profiles, EveryKindOfLivelinessAndDurabilityIsRead) {
  EXPECT_EQ(load(writer_with("<liveliness><kind>MANUAL_BY_TOPIC_LIVELINESS_QOS</kind></liveliness>"
                             "<durability><kind>TRANSIENT_DURABILITY_QOS</kind></durability>"))
                .writer,
            (DataWriterQos{.durability = Durability::transient, .liveliness = Liveliness::manual_by_topic}));
}

TEST_F(Profiles, WhatWouldNotBeHonouredIsRefusedWithItsLine) {
  for (const char* policy :
       {"<histroy><depth>1</depth></histroy>",
        "<destination_order><kind>BY_SOURCE_TIMESTAMP_DESTINATIONORDER_QOS</kind></destination_order>",
        "<histroy/>"}) {
    EXPECT_THAT([&] { load(writer_with(policy)); },
                ThrowsMessage<UnsupportedError>(HasSubstr(path_ + ":2: ")))
        << policy;
  }
  EXPECT_THROW(load_qos_profile("corbaloc://profiles#P"), UnsupportedError);
}

TEST_F(Profiles, ABadEntryIsRefusedWithItsLineInAnyEncoding) {
  for (const char* policy :
       {"<history><depth>many</depth></history>", "<history><kind>ALL</kind></history>",
        "<history>8</history>", "<history depth='2'/>", "<lifespan><duration sec='1'/></lifespan>",
        "<lifespan><duration><ms>1</ms></duration></lifespan>", "<user_data><value>AQL/</value></user_data>",
        "<open>"}) {
    std::string utf16 = "\xff\xfe";
    for (const char c : writer_with(policy)) utf16 += {c, '\0'};
    for (const std::string& bytes : {writer_with(policy), "\xef\xbb\xbf" + writer_with(policy), utf16}) {
      EXPECT_THAT([&] { load(bytes); }, ThrowsMessage<InvalidArgumentError>(HasSubstr(path_ + ":2: ")))
          << policy;
    }
  }
  EXPECT_THAT([&] { load("<dds><qos_profile name='P' base_name='P'/></dds>"); },
              ThrowsMessage<InvalidArgumentError>(HasSubstr("circle")));
  EXPECT_THAT([&] { load(std::string(5 << 20, ' ')); },
              ThrowsMessage<InvalidArgumentError>(HasSubstr("4 MiB")));
  EXPECT_THROW(load_qos_profile(PROFILES_FOLDER), InvalidArgumentError);
}

TEST_F(Profiles, AProfileMayBeTheWholeFileAndItsBaseIsStillChecked) {
  const std::string body =
      "><datawriter_qos><history><depth>2</depth></history></datawriter_qos></qos_profile>";
  EXPECT_EQ(load("<qos_profile name='P'" + body, "#P").writer.history.depth, 2U);
  EXPECT_THAT([&] { load("<qos_profile name='P' base_name='Q'" + body); },
              ThrowsMessage<InvalidArgumentError>(HasSubstr("'Q' names no profile")));
  EXPECT_THAT([&] { load("<qos_profile name='P' basename='Q'" + body); },
              ThrowsMessage<InvalidArgumentError>(HasSubstr("no attribute 'basename'")));
}

TEST_F(Profiles, ANameInALegacyEncodingIsReadOnlyIfTheFileDeclaresIt) {
  const std::string file =
      "<dds><publisher_qos><partition><name>caf\xe9</name></partition></publisher_qos></dds>";
  EXPECT_THAT(load("<?xml version='1.0' encoding='ISO-8859-1'?>" + file).publisher.partitions,
              ElementsAre("caf\xc3\xa9"));
  EXPECT_THAT([&] { load(file); }, ThrowsMessage<InvalidArgumentError>(HasSubstr("save the file as UTF-8")));
}

TEST_F(Profiles, AnInterfaceGivesItsProfilesToClientAndServiceUnlessTheirParamsSay) {
  struct : Camera {
    std::int32_t shoot() override { return 1; }
  } camera;
  ASSERT_EQ(::chdir(PROFILES_FOLDER), 0);
  Simulation network;
  const CameraSupport::Service service{camera, dds::rpc::ServiceParams{}.domain_participant(network.add())};
  CameraSupport::Client client{dds::rpc::ClientParams{}.domain_participant(network.add()).datareader_qos({})};

  EXPECT_EQ(client.shoot(), 1);
  EXPECT_EQ(service.get_service_params().datawriter_qos().history.depth, 2U);
  EXPECT_EQ(service.get_service_params().datareader_qos().history.depth, 8U);
  EXPECT_EQ(client.get_client_params().datawriter_qos().history.depth, 8U);
  EXPECT_EQ(client.get_client_params().datareader_qos().history, History::keep_all());
  EXPECT_THAT(client.get_client_params().publisher().qos().partitions, ElementsAre("lab"));
}

}  // namespace
}  // namespace wirecall::test
