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

using support::Process;

// A sanitized process is ten times the size and far slower to start and end.
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
constexpr std::size_t large_crowd = 100;
#else
constexpr std::size_t large_crowd = 1000;
#endif

/// Runs `count` callers, `at_a_time` of which are released together.
void expect_every_first_call_answered(const char* mapping, const std::string& service, std::size_t count,
                                      std::size_t at_a_time) {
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
      const Process::Result result = caller.finish();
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

class CrowdAtPeer : public testing::TestWithParam<PeerService> {
 protected:
  static void expect_a_hundred_answered(std::size_t at_a_time) {
    const std::string service = unique_name("PeerCrowd");
    Process server{{GetParam().program, GetParam().role, service}};
    ASSERT_EQ(server.read_line(), "ready");
    expect_every_first_call_answered(GetParam().mapping, service, 100, at_a_time);
    EXPECT_EQ(server.finish().output, "handled 100\n");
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
