// Many new processes, each of which calls the moment it has a requester: the race that loses replies
// elsewhere.

#include <sys/resource.h>

#include <list>

#include <gtest/gtest.h>

#include "common/main.hpp"
#include "common/reverser.hpp"
#include "process.hpp"

namespace wirecall::test {
namespace {

using namespace std::chrono_literals;
using support::Process;

// A sanitized process is ten times the size and far slower to start and end.
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
constexpr std::size_t large_crowd = 100;
#else
constexpr std::size_t large_crowd = 1000;
#endif

/// Runs `count` callers, `at_a_time` of which are released together. It stops early if the server says that
/// it `has_deadlocked`.
void expect_every_first_call_answered(
    const char* mapping, const std::string& service, std::size_t count, std::size_t at_a_time,
    const std::function<bool()>& has_deadlocked = [] { return false; }) {
  rlimit files{};
  ASSERT_EQ(::getrlimit(RLIMIT_NOFILE, &files), 0);
  files.rlim_cur = files.rlim_max;
  ASSERT_EQ(::setrlimit(RLIMIT_NOFILE, &files), 0);

  for (std::size_t started = 0; started < count;) {
    std::list<Process> callers;
    while (callers.size() < at_a_time) {
      callers.emplace_back(
          std::vector<std::string>{FIRST_CALL, mapping, service, "caller " + std::to_string(started++)});
    }
    for (Process& caller : callers) caller.close_input();
    for (Process& caller : callers) {
      while (!caller.await_end_of_output(1s)) {
        if (has_deadlocked()) return;
      }
      const Process::Result result = caller.finish();
      if (result.status != 0 && has_deadlocked()) return;
      ASSERT_EQ(result.status, 0) << result.output;
    }
  }
}

TEST(Crowd, AThousandNewRequestersTogetherLoseNoReply) {
  const std::string service = unique_name("Crowd");
  const Reverser reverser{dds::rpc::ReplierParams{}.service_name(service)};
  expect_every_first_call_answered("enhanced", service, large_crowd, large_crowd);
  EXPECT_EQ(reverser.handled, large_crowd);
}

TEST(Crowd, AThousandNewRequestersInTurnLoseNoReply) {
  const std::string service = unique_name("Queue");
  const BasicReverser reverser{dds::rpc::ReplierParams{}.service_name(service)};
  expect_every_first_call_answered("basic", service, large_crowd, 2);
  EXPECT_EQ(reverser.handled, large_crowd);
}

struct PeerService {
  const char* name;
  const char* program;
  const char* role;
  const char* mapping;
};

enum class Run { completed, peer_deadlocked };

Run call_a_hundred_times(const PeerService& peer, std::size_t at_a_time) {
  const std::string service = unique_name("PeerCrowd");
  Process server{{peer.program, peer.role, service}};
  EXPECT_EQ(server.read_line(), "ready");
  bool has_deadlocked = false;
  expect_every_first_call_answered(peer.mapping, service, 100, at_a_time,
                                   [&] { return has_deadlocked = server.read_line(1ms) == "deadlocked"; });
  const std::string output = server.finish().output;
  if (has_deadlocked || output == "deadlocked\n") return Run::peer_deadlocked;
  EXPECT_EQ(output, "handled 100\n");
  return Run::completed;
}

TEST(Crowd, APeerThatDeadlocksInItselfIsToldFromALostReply) {
  EXPECT_EQ(call_a_hundred_times({"FastDds", FASTDDS_PEER, "deadlocked-server", "basic"}, 1),
            Run::peer_deadlocked);
}

class CrowdAtPeer : public testing::TestWithParam<PeerService> {
 protected:
  // A run in which the peer has deadlocked says nothing of wirecall, so it is repeated. Any other failure
  // stands.
  static void expect_a_hundred_answered(std::size_t at_a_time) {
    for (int run = 0; run < 3; ++run) {
      if (call_a_hundred_times(GetParam(), at_a_time) == Run::completed) return;
      std::cout << "the peer has deadlocked within its own library\n";
    }
    ADD_FAILURE() << "the peer has deadlocked in each of three runs";
  }
};

TEST_P(CrowdAtPeer, AHundredNewRequestersTogetherLoseNoReply) { expect_a_hundred_answered(100); }
TEST_P(CrowdAtPeer, AHundredNewRequestersInTurnLoseNoReply) { expect_a_hundred_answered(1); }

INSTANTIATE_TEST_SUITE_P(, CrowdAtPeer,
                         testing::Values(PeerService{"Cyclone", CYCLONE_PEER, "basic-server", "basic"},
                                         PeerService{"FastDds", FASTDDS_PEER, "basic-server", "basic"},
                                         PeerService{"FastDdsInline", FASTDDS_PEER, "inline-server",
                                                     "enhanced"}),
                         [](const auto& test) { return test.param.name; });

}  // namespace
}  // namespace wirecall::test
