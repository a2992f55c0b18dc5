// Pools, shutdown and resources, on real sockets and threads.

#include <csignal>
#include <latch>
#include <list>
#include <thread>

#include "common/heap.hpp"
#include "common/main.hpp"
#include "faults/desk.hpp"
#include "faults/plain_worker.hpp"

namespace wirecall::test {
namespace {

using dds::rpc::Server;
using dds::rpc::ServerParams;

class RealThreads : public testing::Test {
 protected:
  ServiceParams serving(const DomainParticipant& participant) const {
    return ServiceParams{}.domain_participant(participant).service_name(name_);
  }
  ClientParams calling(const DomainParticipant& participant) const {
    return ClientParams{}.domain_participant(participant).service_name(name_);
  }

  /// Blocks the operation until its call is cancelled.
  static void await_stop() {
    std::mutex mutex;
    std::unique_lock lock{mutex};
    std::condition_variable_any{}.wait(lock, this_call().stop_token(), [] { return false; });
  }

  PlainWorker worker;

 private:
  std::string name_ = unique_name("Threads");
};

TEST_F(RealThreads, APoolRunsOperationsAtOnceAndOneMayCallItsOwnService) {
  const DomainParticipant participant;
  Client client{calling(participant)};
  std::latch all_running{3};
  worker.action = [&](std::uint32_t id) {
    if (id != 0) all_running.arrive_and_wait();
    if (id == 1) client.run(0, {});
  };
  const Server server{ServerParams{}.pool(3)};
  const Service service{worker, server, serving(participant)};
  std::array calls{client.run_async(1, {}), client.run_async(2, {}), client.run_async(3, {})};
  for (std::uint32_t id = 1; id <= 3; ++id) EXPECT_EQ(calls.at(id - 1).get().id, id);
}

TEST_F(RealThreads, AStopFromAnotherThreadFreesTheCallerAndTheHandler) {
  std::stop_source stop;
  std::latch given_up{1};
  worker.action = [&](std::uint32_t) {
    stop.request_stop();
    await_stop();
    given_up.count_down();
  };
  const Service service{worker, serving(DomainParticipant{})};
  Client client{calling(DomainParticipant{})};
  EXPECT_THROW(client.with({Duration::infinite(), stop.get_token()}).run(1, {}), CancelledError);
  given_up.wait();
}

TEST_F(RealThreads, StopsThatRaceWithRepliesEndEachCallOnce) {
  const Server server{ServerParams{}.pool(2)};
  const Service service{worker, server, serving(DomainParticipant{})};
  const DomainParticipant home;
  Client client{calling(home)};
  client.wait_for_service();
  for (std::uint32_t id = 0; id < 300; ++id) {
    std::stop_source stop;
    auto call = client.with({.stop_token = stop.get_token()}).run_async(id, {});
    Feed<std::uint32_t> feed = client.with({.stop_token = stop.get_token()}).count(100);
    const std::jthread stopper{[&] { stop.request_stop(); }};
    call.wait();
    feed.wait_for(Duration::infinite());
  }
  const Counters::Calls calls = home.counters().calls;
  EXPECT_EQ(calls.started, 600U);
  EXPECT_EQ(calls.answered + calls.cancelled, 600U);
}

TEST_F(RealThreads, AWaiterThatPollsStillHasItsRepliesAndItsDeadline) {
  const Service service{worker, serving(DomainParticipant{{.spin = 50us}})};
  const DomainParticipant polling{{.spin = 1s}};
  Client client{calling(polling)};
  for (std::uint32_t id = 0; id < 20; ++id) EXPECT_EQ(client.look(id).id, id);
  EXPECT_THROW(Client{calling(polling).instance_name("absent").timeout(5ms)}.look(1),
               dds::core::TimeoutError);
  EXPECT_ERROR(InvalidArgumentError, "spin", DomainParticipant{{.spin = 2s}});
}

TEST_F(RealThreads, AProducersThreadWaitsForItsConsumer) {
  Desk desk;
  std::jthread producer;
  desk.make_feed = [&] {
    FeedWriter<std::uint32_t> writer;
    auto feed = writer.get_feed();
    producer = std::jthread{[writer = std::move(writer)]() mutable {
      for (std::uint32_t i = 0; writer.write(i);) ++i;
    }};
    return feed;
  };
  const Service service{desk, serving(DomainParticipant{})};
  Client client{calling(DomainParticipant{})};
  std::uint32_t expected = 0;
  for (const std::uint32_t number : client.count(0)) {
    ASSERT_EQ(number, expected);
    if (++expected == 2000) break;
  }
}

TEST_F(RealThreads, RestartsThatDrainLoseNoCallUnderLoad) {
  const DomainParticipant host;
  Client client{calling(DomainParticipant{})};
  std::atomic<std::uint32_t> ran = 0;
  worker.action = [&](std::uint32_t) {
    ++ran;
    ran.notify_all();
  };
  std::optional<Service> last;
  std::atomic<std::uint32_t> answered = 0;
  {
    const auto call_on = [&](const std::stop_token& stop) {
      for (; !stop.stop_requested(); ++answered) EXPECT_NO_THROW(client.run(1, {}));
    };
    const std::array callers{std::jthread{call_on}, std::jthread{call_on}};
    for (int i = 0; i < 20; ++i) {
      Server server{ServerParams{}.pool(2)};
      const std::uint32_t before = ran;
      const Service service{worker, server, serving(host)};
      ran.wait(before);
      EXPECT_TRUE(server.drain(20s));
    }
    last.emplace(worker, serving(host));
  }
  EXPECT_EQ(ran, answered);
}

TEST_F(RealThreads, AThousandShutdownsUnderLoadWakeEveryCallerAndHandlerAndLeaveNoDescriptor) {
  const std::ptrdiff_t descriptors = entries_in("/proc/self/fd");
  for (int i = 0; i < 1000; ++i) {
    std::latch running{1};
    worker.action = [&](std::uint32_t id) {
      if (id != 1) return;
      running.count_down();
      await_stop();
    };
    const ParticipantSettings brisk{.log_level = LogLevel::off, .limits = {.max_linger = 2ms}};
    DomainParticipant host{brisk};
    DomainParticipant home = i % 8 == 0 ? DomainParticipant{brisk} : host;
    Server server{ServerParams{}.pool(1)};
    const Service service =
        i % 2 == 0 ? Service{worker, serving(host)} : Service{worker, server, serving(host)};
    Client client{calling(home).timeout(Duration::infinite())};
    auto first = client.run_async(1, {});
    auto second = client.run_async(2, {});
    const std::jthread waiter{[&] { second.wait(); }};
    running.wait();
    (i % 16 == 0 ? home : host).close();
    (i % 16 == 0 ? host : home).close();
    ASSERT_TRUE(is_ready(first));
  }
  EXPECT_EQ(entries_in("/proc/self/fd"), descriptors);
}

TEST_F(RealThreads, ASignalDisturbsNoWaitAndASignalThreadCanStopTheServer) {
  struct sigaction interrupting{};
  interrupting.sa_handler = [](int) {};
  ::sigaction(SIGUSR1, &interrupting, nullptr);
  Server server;
  const Service service{worker, server, serving(DomainParticipant{})};
  std::jthread runner{[&] { server.run(); }};
  Client client{calling(DomainParticipant{})};
  for (std::uint32_t id = 0; id < 100; ++id) {
    pthread_kill(runner.native_handle(), SIGUSR1);
    EXPECT_EQ(client.run(id, {}).id, id);
  }

  sigset_t terminate;
  sigemptyset(&terminate);
  sigaddset(&terminate, SIGUSR2);
  pthread_sigmask(SIG_BLOCK, &terminate, nullptr);
  std::jthread watcher{[&] {
    int signal = 0;
    sigwait(&terminate, &signal);
    server.stop();
  }};
  pthread_kill(watcher.native_handle(), SIGUSR2);
  runner.join();
  EXPECT_TRUE(server.drain(20s));
}

TEST_F(RealThreads, TheirNumberIsFixedAndTheirStacksAndPriorityAreTheUsers) {
  constexpr std::size_t stack_size = 3 << 20;
  std::mutex mutex;
  std::multiset<std::string> started;
  std::latch all_started{4};
  const ThreadSettings threads{stack_size, [&](std::string_view name) {
                                 pthread_attr_t attributes;
                                 std::size_t size = 0;
                                 pthread_getattr_np(pthread_self(), &attributes);
                                 pthread_attr_getstacksize(&attributes, &size);
                                 pthread_attr_destroy(&attributes);
                                 EXPECT_GE(size, stack_size);
                                 EXPECT_LT(size, 2 * stack_size);
                                 const std::scoped_lock lock{mutex};
                                 started.emplace(name);
                                 all_started.count_down();
                               }};
  const DomainParticipant home;
  const std::ptrdiff_t before = entries_in("/proc/self/task");
  const DomainParticipant host{{.threads = threads}};
  const Server server{ServerParams{}.pool(2, threads)};
  std::list<Service> services;
  for (int i = 0; i < 10; ++i) {
    const std::string instance = std::to_string(i);
    i % 2 == 0 ? services.emplace_back(worker, serving(host).instance_name(instance))
               : services.emplace_back(worker, server, serving(host).instance_name(instance));
    Client{calling(home).instance_name(instance)}.run(1, {});
  }
  all_started.wait();
  EXPECT_EQ(entries_in("/proc/self/task") - before, 4);
  EXPECT_EQ(started,
            (std::multiset<std::string>{"wirecall", "wirecall-listen", "wirecall-pool", "wirecall-pool"}));
  EXPECT_ERROR(InvalidArgumentError, "stack_size", DomainParticipant{{.threads = {.stack_size = 100}}});
  EXPECT_ERROR(InvalidArgumentError, "stack_size", Server{ServerParams{}.pool(1, {.stack_size = 100})});
}

TEST_F(RealThreads, AHundredAndFiftyParticipantsOfOneHostAllWork) {
  // A domain of its own, since it takes all the standard's ports of one.
  const ParticipantSettings settings{.domain = 77};
  const Service service{worker, serving(DomainParticipant{settings})};
  std::list<Client> clients;
  for (std::uint32_t id = 1; id < 150; ++id)
    EXPECT_EQ(clients.emplace_back(calling(DomainParticipant{settings})).run(id, {}).id, id);
}

}  // namespace
}  // namespace wirecall::test
