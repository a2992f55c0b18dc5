// The code of the manual's pages on calls, topics and settings.

#include <gtest/gtest.h>

#include "../../examples/calculator/calculator.hpp"
#include "common/main.hpp"

namespace {

using namespace std::chrono_literals;

struct Adder : dds::rpc::SimpleReplierListener<Terms, Sum> {
  Sum process_request(const dds::Sample<Terms>& request, const dds::SampleIdentity& /*id*/) override {
    return {request.data().a + request.data().b};
  }
};

class Manual : public testing::Test {
 protected:
  const std::string name = wirecall::test::unique_name("Calculator");
};

// This file is built with -Wmissing-field-initializers.
TEST_F(Manual, AnyMemberOfTheSettingsMayBeLeftOut) {
  using namespace wirecall;
  const ParticipantSettings settings{.limits = {.max_log_lines = 1}, .threads = {.stack_size = 0}};
  EXPECT_TRUE(settings.multicast);
  EXPECT_EQ(DataWriterQos{.reliability = Reliability::reliable}, DataWriterQos{});
  EXPECT_EQ(DataReaderQos{.reliability = Reliability::reliable}, DataReaderQos{});
  EXPECT_EQ(CallOptions{.idempotent = true}.timeout, std::nullopt);
}

TEST_F(Manual, AListenerAnswersAPolledRequest) {
  Adder adder;
  const dds::rpc::Replier<Terms, Sum> replier{
      dds::rpc::ReplierParams{}.service_name(name).instance_name("left").simple_replier_listener(&adder)};

  dds::rpc::Requester<Terms, Sum> requester{dds::rpc::RequesterParams{}.service_name(name).timeout(20s)};
  requester.bind("left");
  const dds::SampleIdentity id = requester.send_request({1, 2});
  dds::Sample<Sum> reply;
  const bool answered = requester.receive_reply(reply, id, 20s);

  ASSERT_TRUE(answered);
  EXPECT_EQ(reply.data().value, 3);
}

TEST_F(Manual, AGroupEnablesItsMembers) {
  wirecall::ServiceGroup group{name, /*enabled=*/false};
  const dds::rpc::Replier<Terms, Sum> replier{dds::rpc::ReplierParams{}.group(group)};
  group.enable();

  EXPECT_TRUE(replier.is_enabled());
  EXPECT_EQ(replier.get_service_name(), name);
}

TEST_F(Manual, ALateReaderGetsTheLastValue) {
  const wirecall::DomainParticipant participant;
  wirecall::DataWriter<Sum> writer{
      participant,
      name,
      {.durability = wirecall::Durability::transient_local, .history = wirecall::History::keep_last(1)}};
  writer.write({41});
  writer.write({42});

  wirecall::DataReader<Sum> reader{participant, name, {.durability = wirecall::Durability::transient_local}};
  double total = 0;
  if (reader.wait_for_data(20s)) {
    for (const auto sample : reader.take()) total += sample.data().value;
  }

  EXPECT_EQ(total, 42);
}

TEST_F(Manual, SettingsComeFromCode) {
  wirecall::ParticipantSettings settings;
  settings.domain = 7;
  settings.interfaces = {"lo"};
  settings.limits.max_sample_size = 1 << 20;
  const wirecall::DomainParticipant participant{settings};
  const dds::rpc::Requester<Terms, Sum> requester{
      dds::rpc::RequesterParams{}.domain_participant(participant)};

  EXPECT_EQ(requester.get_requester_params().domain_participant().domain(), 7U);
}

struct Question {
  dds::rpc::RequestHeader header;
  std::string text;
};

constexpr auto describe(wirecall::Type<Question>) {
  using namespace wirecall;
  return structure("quiz::Question", member("header", &Question::header), member("text", &Question::text));
}

struct Answer {
  dds::rpc::ReplyHeader header;
};

constexpr auto describe(wirecall::Type<Answer>) {
  return wirecall::structure("quiz::Answer", wirecall::member("header", &Answer::header));
}

TEST_F(Manual, HeadersChooseTheBasicMapping) {
  const dds::rpc::Requester<Question, Answer> requester;
  EXPECT_EQ(requester.get_requester_params().mapping(), wirecall::Mapping::basic);
}

}  // namespace
