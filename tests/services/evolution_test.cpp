// DDS-RPC 7.7, each case with the old client at the new service and the other way round.

#include <gtest/gtest.h>

#include "common/simulation.hpp"
#include "dds/expect.hpp"
#include "versions.hpp"

namespace wirecall::test {
namespace {

using namespace dds::rpc;

template <class Interface>
struct Feeder : Interface {
  std::int32_t count() override { return 5; }
  void reset() override {}
  std::int32_t kept() override { return 6; }
};

struct OldFeeder : Feeder<v1::Feeder> {
  std::int32_t feed(std::int32_t portions) override {
    return portions > 0 ? portions : throw common::Jammed{};
  }
  std::int32_t removed() override { return 7; }
};

struct NewFeeder : Feeder<v2::Feeder> {
  std::int32_t feed(std::int32_t portions) override {
    return portions > 0 ? portions : throw common::Empty{3};
  }
  std::int32_t added() override { return 8; }
};

class Evolution : public testing::Test {
 protected:
  /// A client of one version, and the object's service of the other. Real versions have one name. These are
  /// in different modules, to be in one program, so an alias joins their topics.
  template <class Interface, class Object>
  auto client_of(Object& object) {
    const std::string other = std::string{Interface::SupportType::info.name} + "_Service";
    services_.push_back(
        typename Object::SupportType::Service{object, ServiceParams{}
                                                          .domain_participant(host_)
                                                          .request_topic_aliases({other + "_Request"})
                                                          .reply_topic_aliases({other + "_Reply"})});
    return typename Interface::SupportType::Client{ClientParams{}.domain_participant(caller_)};
  }

  Simulation network_;
  SimParticipant host_ = network_.add();
  SimParticipant caller_ = network_.add();
  OldFeeder old_;
  NewFeeder new_;
  std::vector<ServiceEndpoint> services_;
};

#ifdef MAPPING_basic
using NoSuchOperation = RemoteUnsupportedError;
#else
using NoSuchOperation = RemoteUnknownOperationError;
#endif

TEST_F(Evolution, AnAddedOperationIsRefusedByTheOldService) {
  EXPECT_THROW(client_of<v2::Feeder>(old_).added(), NoSuchOperation);
}

TEST_F(Evolution, ARemovedOperationIsRefusedByTheNewService) {
  EXPECT_THROW(client_of<v1::Feeder>(new_).removed(), NoSuchOperation);
}

TEST_F(Evolution, OperationsAndBasesMayBeReordered) {
  const auto expect_same = [](auto client) {
    EXPECT_EQ(client.feed(2), 2);
    EXPECT_EQ(client.kept(), 6);
    EXPECT_EQ(client.count(), 5);
  };
  expect_same(client_of<v1::Feeder>(new_));
  services_.clear();
  network_.run_for(1s);
  expect_same(client_of<v2::Feeder>(old_));
}

TEST_F(Evolution, AnExceptionThatTheOldClientLacksIsUnknown) {
  EXPECT_THROW(client_of<v1::Feeder>(new_).feed(0), RemoteUnknownExceptionError);
}

TEST_F(Evolution, AnEmptyExceptionThatTheNewClientLacksIsUnknown) {
  EXPECT_THROW(client_of<v2::Feeder>(old_).feed(0), RemoteUnknownExceptionError);
}

#ifdef MAPPING_enhanced

template <class Interface>
struct Duck : Interface {
  std::int32_t count() override { return 1; }
  std::int32_t quack() override { return 2; }
};

TEST_F(Evolution, AnOperationMayMoveIntoOrOutOfABase) {
  Duck<v1::Duck> inheriting;
  Duck<v2::Duck> flat;
  EXPECT_EQ(client_of<v1::Duck>(flat).count(), 1);
  services_.clear();
  network_.run_for(1s);
  EXPECT_EQ(client_of<v2::Duck>(inheriting).count(), 1);
  services_.clear();
}

struct OldTuner : v1::Tuner {
  void tune(std::int32_t pitch, std::int32_t volume, std::int32_t& before) override {
    before = pitch * 100 + volume * 10;
  }
};

struct NewTuner : v2::Tuner {
  std::int32_t tune(std::int32_t volume, std::int32_t tempo, std::int32_t pitch,
                    std::int32_t& before) override {
    before = pitch * 100 + volume * 10 + tempo;
    return -1;
  }
};

TEST_F(Evolution, AMutableOperationMayGainLoseAndReorderParametersAndItsResult) {
  OldTuner old_tuner;
  NewTuner new_tuner;
  std::int32_t before = 0;
  client_of<v1::Tuner>(new_tuner).tune(1, 2, before);
  EXPECT_EQ(before, 127);
  services_.clear();
  network_.run_for(1s);
  EXPECT_EQ(client_of<v2::Tuner>(old_tuner).tune(2, 3, 1, before), 0);
  EXPECT_EQ(before, 120);
  services_.clear();
}

// DDS-RPC 7.7.2.5.3 and 7.7.2.5.5, and H4.
TEST_F(Evolution, AParameterOrAResultMayChangeToAnAssignableType) {
  struct : v1::Baker {
    void bake(v1::Order& result, const v1::Order& order, const std::string& /*note*/) override {
      result = order;
    }
  } old_baker;
  struct : v2::Baker {
    void bake(v2::Order& result, const v2::Order& order, const std::string& /*note*/) override {
      result = {order.loaves + order.rolls, 9};
    }
  } new_baker;
  EXPECT_EQ(client_of<v1::Baker>(new_baker).bake(v1::Order{2}, "soon").loaves, 3);
  services_.clear();
  network_.run_for(1s);
  auto client = client_of<v2::Baker>(old_baker);
  EXPECT_TRUE(client.bake(v2::Order{2, 5}, "soon") == (v2::Order{2, 1}));
  EXPECT_THROW(client.bake(v2::Order{}, "sooner"), RemoteInvalidArgumentError);
  services_.clear();
}

// DDS-RPC 7.7.2.5.1 to 7.7.2.5.4.
TEST_F(Evolution, AnyOtherChangeOfASignatureIsRefusedWithItsReason) {
  struct : v1::Fixed {
    void take(std::int32_t /*a*/, std::int32_t /*b*/) override { ADD_FAILURE() << "it was misread"; }
  } fixed;
  EXPECT_ERROR(TimeoutError, "take.c: only the writer has it", client_of<v2::Longer>(fixed).take(1, 2, 3));
  EXPECT_ERROR(TimeoutError, "take.a: its id is 0 for the reader and 1",
               client_of<v2::Swapped>(fixed).take(1, 2));
  EXPECT_ERROR(TimeoutError, "take.b: the reader has long and the writer float",
               client_of<v2::Retyped>(fixed).take(1, 2));
  EXPECT_ERROR(TimeoutError, "take.result.return_: only the reader has it",
               client_of<v2::Returning>(fixed).take(1, 2));
  services_.clear();
}

#endif

}  // namespace
}  // namespace wirecall::test
