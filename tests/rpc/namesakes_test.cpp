// The warnings of two repliers that have one instance name.

#include "rpc/scene.hpp"

namespace wirecall::test {
namespace {

class Namesakes : public testing::Test, protected Scene<> {
 protected:
  using Service = Replier<Blob, Blob>;

  Service start(const DomainParticipant& participant, const std::string& name = "left") {
    return replier(ReplierParams{}.domain_participant(participant).instance_name(name));
  }
  auto warnings() const { return lines_with(net.log, "have the instance name"); }

  /// Its servers say nothing, so that each warning is the client's.
  const ParticipantSettings quiet{.log_level = LogLevel::off};
};

TEST_F(Namesakes, AClientWarnsOnceOfTwoLiveOnes) {
  const Service first = start(net.add(quiet), "le\nft");
  const Service second = start(net.add(quiet), "le\nft");
  auto caller = requester();
  caller.wait_for_services(2);
  net.run_for(2s);
  EXPECT_EQ(lines_with(net.log, R"(have the instance name 'le\x0aft')"), 1);
  net.run_for(1min);
  EXPECT_EQ(warnings(), 1);
}

TEST_F(Namesakes, BothServersWarnWithNoClientAround) {
  const Service first = start(server);
  const Service second = start(net.add());
  net.run_for(1min);
  EXPECT_EQ(warnings(), 2);
}

TEST_F(Namesakes, ServersWithOtherNamesOrNoneStayStrangersAndNobodyWarns) {
  const std::array services{start(net.add(), "left"), start(net.add(), "right"), start(net.add(), ""),
                            start(net.add(), "")};
  net.run_for(1min);
  EXPECT_EQ(lines_with(net.log, "found participant"), 0);
  auto caller = requester();
  caller.wait_for_services(4);
  net.run_for(1min);
  EXPECT_EQ(warnings(), 0);
}

TEST_F(Namesakes, PartitionsKeepThemApart) {
  const Service first = start(server);
  const Service second = replier(ReplierParams{}.instance_name("left").subscriber({server, {{"other"}}}));
  net.run_for(1min);
  EXPECT_EQ(warnings(), 0);
}

TEST_F(Namesakes, ADeadPredecessorIsNone) {
  const Service first = start(server);
  auto caller = requester();
  caller.wait_for_service();
  net.run_for(1min);
  net.kill(server.address);
  const Service second = start(net.add());
  caller.wait_for_services(2);
  net.run_for(1min);
  EXPECT_EQ(warnings(), 0);
}

TEST_F(Namesakes, OneThatWasOnlyCutOffIsWarnedOfWhenItReturns) {
  const SimParticipant far = net.add(quiet);
  const Service first = start(far);
  auto caller = requester();
  caller.wait_for_service();
  net.partition(client.address, far.address);
  const Service second = start(net.add(quiet));
  net.run_for(4s);
  EXPECT_EQ(warnings(), 0);
  net.heal();
  net.run_for(4s);
  EXPECT_EQ(warnings(), 1);
}

}  // namespace
}  // namespace wirecall::test
