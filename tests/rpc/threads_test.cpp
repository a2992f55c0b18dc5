// What only real sockets and threads can show. Long time-outs here only keep a failure from hanging.

#include <filesystem>
#include <fstream>
#include <latch>
#include <thread>

#include "common/main.hpp"
#include "rpc/scene.hpp"

namespace wirecall::test {
namespace {

using BlobRequester = Requester<Blob, Blob>;
using BlobReplier = Replier<Blob, Blob>;

RequesterParams calling(const DomainParticipant& participant = DomainParticipant{}) {
  return RequesterParams{}.service_name(unique_name("Threads")).domain_participant(participant);
}

ReplierParams serving(const DomainParticipant& participant = DomainParticipant{}) {
  return ReplierParams{}.service_name(unique_name("Threads")).domain_participant(participant);
}

std::ptrdiff_t descriptors() {
  return std::distance(std::filesystem::directory_iterator{"/proc/self/fd"}, {});
}

int wirecall_threads() {
  int count = 0;
  for (const auto& task : std::filesystem::directory_iterator{"/proc/self/task"}) {
    std::string name;
    std::ifstream{task.path() / "comm"} >> name;
    if (name.starts_with("wirecall")) ++count;
  }
  return count;
}

/// The kernel lists a thread for a moment after it has been joined, and offers no way to wait for that.
bool all_threads_end() {
  const auto deadline = std::chrono::steady_clock::now() + 30s;
  while (wirecall_threads() != 0 && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
  return wirecall_threads() == 0;
}

TEST(Threads, ManyCallThroughOneRequesterAndEachGetsItsOwnReplies) {
  const Reverser<> service{serving()};
  BlobRequester caller{calling()};
  std::vector<std::jthread> threads;
  threads.reserve(8);
  for (std::uint8_t thread = 0; thread < 8; ++thread) {
    threads.emplace_back([&, thread] {
      for (std::uint8_t call = 0; call < 50; ++call) {
        const Blob request{{thread, call}};
        dds::Sample<Blob> reply;
        if (call % 2 == 0) {
          reply = caller.send_request_async(request).get();
        } else {
          ASSERT_TRUE(caller.receive_reply(reply, caller.send_request(request)));
        }
        ASSERT_EQ(reply.data().data, (Octets{call, thread}));
      }
    });
  }
  threads.clear();
  EXPECT_EQ(service.handled, 400U);
}

TEST(Threads, SeveralServeOneReplierAndEachRequestRunsOnce) {
  BlobReplier service{serving()};
  std::atomic<int> handled = 0;
  const auto serve = [&] {
    for (dds::Sample<Blob> request; service.receive_request(request, Duration::infinite()); ++handled) {
      service.send_reply({reversed(request.data().data)}, request.identity());
    }
  };
  std::array<std::jthread, 3> threads;
  for (auto& thread : threads)
    thread = std::jthread{[&] { EXPECT_ERROR(AlreadyClosedError, "closed", serve()); }};
  BlobRequester caller{calling()};
  for (int call = 0; call < 100; ++call) EXPECT_TRUE(is_served(caller));
  service.close();
  threads = {};
  EXPECT_EQ(handled, 100);
}

/// A service whose handler stays in its first request until it is released.
struct StuckService {
  explicit StuckService(const DomainParticipant& participant)
      : replier{serving(participant).simple_replier_listener(&handler)} {}

  std::latch entered{1};
  std::latch released{1};
  Handler<Enhanced> handler{[this](const Octets& data) {
    if (!entered.try_wait()) entered.count_down();
    released.wait();
    return reversed(data);
  }};
  BlobReplier replier;
};

TEST(Threads, ASlowHandlerStopsNeitherLeasesNorAcknowledgements) {
  StuckService service{DomainParticipant{{.lease = 1s}}};
  BlobRequester caller{calling()};
  auto first = caller.send_request_async({{1, 2}});
  service.entered.wait();
  auto second = caller.send_request_async({{3, 4}});
  EXPECT_TRUE(caller.get_request_datawriter().wait_for_acknowledgments(30s));
  EXPECT_FALSE(is_ready(first, 1500ms)) << "the lease ran out";
  service.released.count_down();
  EXPECT_EQ(first.get().data().data, (Octets{2, 1}));
  EXPECT_EQ(second.get().data().data, (Octets{4, 3}));
}

TEST(Threads, ClosingWaitsForTheRunningHandlerAndItsReply) {
  StuckService service{DomainParticipant{}};
  BlobRequester caller{calling()};
  auto reply = caller.send_request_async({{1, 2}});
  service.entered.wait();
  const auto closing = std::async(std::launch::async, [&] { service.replier.close(); });
  EXPECT_EQ(closing.wait_for(50ms), std::future_status::timeout);
  service.released.count_down();
  EXPECT_EQ(reply.get().data().data, (Octets{2, 1}));
}

TEST(Threads, EveryWaiterIsWokenByItsOwnDeadline) {
  BlobRequester caller{calling().timeout(30ms)};
  const std::jthread patient{[&] { EXPECT_ERROR(AlreadyClosedError, "closed", caller.wait_for_service()); }};
  {
    const std::jthread polling{[&] { EXPECT_FALSE(caller.wait_for_replies(20ms)); }};
    EXPECT_ERROR(TimeoutError, "never sent", is_served(caller));
    EXPECT_ERROR(TimeoutError, "not found", caller.wait_for_service(10ms));
  }
  caller.close();
}

TEST(Threads, ClosingWakesEveryBlockedThread) {
  for (const bool whole_participant : {false, true}) {
    DomainParticipant participant{{.limits = {.max_history_samples = 1}}};
    BlobRequester caller{calling(participant)
                             .timeout(Duration::infinite())
                             .datawriter_qos({.max_blocking_time = Duration::infinite()})};
    const auto reply = caller.send_request_async({}).share();
    const std::function<void()> waits[] = {
        [&] { reply.get(); }, [&] { reply.get(); }, [&] { caller.send_request({}); },
        [&] { caller.receive_replies(Duration::infinite()); }, [&] { caller.wait_for_service(); }};
    std::vector<std::future<void>> blocked;
    for (const auto& wait : waits) blocked.push_back(std::async(std::launch::async, wait));
    for (const auto& thread : blocked) EXPECT_EQ(thread.wait_for(10ms), std::future_status::timeout);
    whole_participant ? participant.close() : caller.close();
    for (auto& thread : blocked) EXPECT_ERROR(AlreadyClosedError, "closed", thread.get());
  }
}

TEST(Threads, AParticipantHasOneAndASecondForListeners) {
  ASSERT_TRUE(all_threads_end());
  DomainParticipant participant;
  BlobRequester caller{calling(participant)};
  EXPECT_EQ(wirecall_threads(), 1);
  const Reverser<> first{serving(participant)};
  const Reverser<> second{serving(participant)};
  EXPECT_TRUE(is_served(caller));
  EXPECT_EQ(wirecall_threads(), 2);
  participant.close();
  EXPECT_TRUE(all_threads_end());
}

TEST(Threads, CreatingAndDestroyingLeavesNothingBehind) {
  ASSERT_TRUE(all_threads_end());
  const auto before = descriptors();
  for (int round = 0; round < 10; ++round) {
    const Reverser<> service{serving()};
    BlobRequester caller{calling()};
    EXPECT_TRUE(is_served(caller));
  }
  EXPECT_EQ(descriptors(), before);
  EXPECT_TRUE(all_threads_end());
}

TEST(Threads, AHandlerMayDestroyTheLastHandleOfItsParticipant) {
  std::latch assigned{1};
  BlobReplier service{nullptr};
  std::latch destroyed{1};
  Handler<Enhanced> handler{[&](const Octets& data) {
    assigned.wait();
    service = BlobReplier{nullptr};
    destroyed.count_down();
    return data;
  }};
  service =
      BlobReplier{serving(DomainParticipant{{.log_level = LogLevel::off}}).simple_replier_listener(&handler)};
  assigned.count_down();
  {
    BlobRequester caller{calling()};
    EXPECT_ERROR(Error, "closed or was lost", is_served(caller));
  }
  destroyed.wait();
  EXPECT_TRUE(all_threads_end());
}

TEST(SharedParticipant, ItLivesWhileAnEntityUsesIt) {
  {
    const Reverser<> service{serving(DomainParticipant{nullptr})};
    BlobRequester caller{calling(DomainParticipant{nullptr})};
    EXPECT_TRUE(is_served(caller));
    EXPECT_TRUE(caller.get_requester_params().domain_participant() == DomainParticipant::shared());
    EXPECT_TRUE(BlobReplier{}.get_replier_params().domain_participant() == DomainParticipant::shared());
  }
  EXPECT_TRUE(all_threads_end());
}

TEST(SharedParticipant, OnceClosedItIsReplaced) {
  const BlobRequester earlier;
  DomainParticipant::shared().close();
  EXPECT_FALSE(earlier.is_enabled());
  EXPECT_TRUE(BlobRequester{}.is_enabled());
}

}  // namespace
}  // namespace wirecall::test
