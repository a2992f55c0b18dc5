// What fork() and exec leave of a process's entities, in the child and in the parent.
#include <sys/wait.h>
#include <unistd.h>

#include <thread>

#include <wirecall/asio.hpp>
#include <wirecall/objects.hpp>
#include <wirecall/ros2.hpp>

#include "common/main.hpp"
#include "faults/desk.hpp"
#include "faults/plain_worker.hpp"
#include "process.hpp"

namespace wirecall::test {
namespace {

/// Runs the action in a child, which then exits as a program does. A child that hangs is ended by its alarm.
pid_t start_child(const std::function<void()>& action) {
  std::fflush(nullptr);
  const pid_t child = ::fork();
  if (child != 0) return child;
  ::alarm(20);
  EXPECT_NO_THROW(action());
  std::exit(testing::Test::HasFailure() ? 1 : 0);
}

bool succeeds(pid_t child) {
  int status = -1;
  return ::waitpid(child, &status, 0) == child && status == 0;
}

#define EXPECT_NAMES_FORK(...) EXPECT_ERROR(PreconditionNotMetError, "fork()", __VA_ARGS__)

struct Echo {
  std::int32_t same(std::int32_t value) { return last = value; }
  void reflect(Reflector& reflector) { reflector.method("same", &Echo::same, this); }

  std::int32_t last = 0;
};

/// One of everything that a child can inherit, some of it in the middle of a call.
struct Everything {
  explicit Everything(const std::string& name)
      : service{desk, server, ServiceParams{}.service_name(name)},
        client{ClientParams{}.service_name(name)},
        writer{participant, name},
        reader{participant, name},
        published{directory.publish(name + "_echo", echo)} {
    desk.make_feed = [this] { return results.get_feed(); };
    results.write(7);
    feed = client.count(0);
    EXPECT_EQ(feed.next(), 7U);
    desk.holds = true;
    desk.action = [this](std::uint32_t /*id*/) { has_begun.set_value(); };
    pending = client.with({.stop_token = stop.get_token()}).run_async(1, {});
    has_begun.get_future().wait();
  }

  DomainParticipant participant = DomainParticipant::shared();
  std::promise<void> has_begun;
  std::stop_source stop;
  FeedWriter<std::uint32_t> results;
  Desk desk;
  Echo echo;
  dds::rpc::Server server{dds::rpc::ServerParams{}.pool(1)};
  Service service;
  Client client;
  DataWriter<Blob> writer;
  DataReader<Blob> reader;
  ServiceGroup group{"group"};
  Ros2Node node{participant, "/node"};
  Directory directory;
  Registration published;
  Registration watch = directory.watch("", [](const ServiceInfo& /*service*/, bool /*is_there*/) {});
  Feed<std::uint32_t> feed;
  future<work::Done> pending;
};

class Fork : public testing::Test {
 protected:
  Service serve(PlainWorker& worker) const { return Service{worker, ServiceParams{}.service_name(name)}; }
  Client new_client() const { return Client{ClientParams{}.service_name(name).timeout(10s)}; }

  const std::string name = unique_name("Forked");
};

TEST_F(Fork, EveryInheritedHandleThrowsAnErrorThatNamesFork) {
  Everything all{name};
  EXPECT_TRUE(succeeds(start_child([&] {
    EXPECT_NAMES_FORK(all.client.run(2, {}));
    EXPECT_NAMES_FORK(all.client.wait_for_service());
    EXPECT_NAMES_FORK(all.client.close());
    EXPECT_NAMES_FORK(all.pending.get());
    EXPECT_NAMES_FORK(all.feed.next());
    EXPECT_NAMES_FORK(all.results.write(8));
    EXPECT_NAMES_FORK(all.service.pause());
    EXPECT_NAMES_FORK(all.server.run());
    EXPECT_NAMES_FORK(all.writer.write({}));
    EXPECT_NAMES_FORK(all.reader.take());
    EXPECT_NAMES_FORK(all.group.enable());
    EXPECT_NAMES_FORK(all.node.add(all.client));
    EXPECT_NAMES_FORK(all.directory.services());
    EXPECT_NAMES_FORK(all.participant.close());
    EXPECT_NAMES_FORK(Client{ClientParams{}.domain_participant(all.participant)});
  })));
}

TEST_F(Fork, DestroyingWhatWasInheritedLeavesTheParentAsItWas) {
  auto all = std::make_unique<Everything>(name);
  const DomainParticipant observer;
  DataReader<Blob> remote{observer, name};
  ASSERT_TRUE(all->writer.wait_for_matches(2, 10s));
  EXPECT_TRUE(succeeds(start_child([&] {
    all->stop.request_stop();
    all.reset();
  })));

  all->writer.write({});
  EXPECT_TRUE(remote.wait_for_data(10s));
  all->results.write(8);
  EXPECT_EQ(all->feed.next(), 8U);
  // The server has one thread, which has now left the operation that it holds.
  EXPECT_FALSE(all->desk.held.front().call.is_cancelled());
  all->desk.release();
  EXPECT_EQ(all->pending.get().id, 1U);
  EXPECT_EQ(all->directory.call<std::int32_t>(name + "_echo", "same", 5).get(), 5);
}

TEST_F(Fork, ParentAndChildrenGetTheirOwnRepliesWhileOtherThreadsAreBusy) {
  PlainWorker worker;
  const Service service = serve(worker);
  Client client = new_client();
  const std::jthread busy{[&](const std::stop_token& stop) {
    const Octets large = pattern(200'000);
    while (!stop.stop_requested()) EXPECT_EQ(new_client().run(0, large).data.size(), large.size());
  }};
  for (std::uint32_t id = 1; id <= 30; ++id) {
    const pid_t child = start_child([&] {
      EXPECT_NAMES_FORK(client.run(1000 + id, {}));
      EXPECT_EQ(new_client().run(2000 + id, pattern(200'000)).id, 2000 + id);
    });
    EXPECT_EQ(client.run(id, {}).id, id);
    ASSERT_TRUE(succeeds(child));
  }
}

TEST_F(Fork, AChildAndAGrandchildServeWithEntitiesOfTheirOwn) {
  Client client = new_client();
  const auto serve_once = [&] {
    dds::rpc::Server server;
    PlainWorker worker;
    worker.action = [&](std::uint32_t /*id*/) { server.stop(); };
    const Service service{worker, server, ServiceParams{}.service_name(name)};
    server.run();
  };
  const pid_t child = start_child([&] {
    const DomainParticipant own = DomainParticipant::shared();
    EXPECT_TRUE(succeeds(start_child(serve_once)));
    serve_once();
  });
  EXPECT_EQ(client.with({.idempotent = true}).run(1, {}).id, 1U);
  EXPECT_EQ(client.with({.idempotent = true}).run(2, {}).id, 2U);
  EXPECT_TRUE(succeeds(child));
}

std::string descriptors_of(const std::string& process) {
  return support::Process{{"ls", "-l", "/proc/" + process + "/fd"}}.finish().output;
}

std::ptrdiff_t count_of(std::string_view word, const std::string& text) {
  std::ptrdiff_t count = 0;
  for (std::size_t at = text.find(word); at != std::string::npos; at = text.find(word, at + 1)) ++count;
  return count;
}

TEST_F(Fork, AChildHoldsNoSocketOfItsParentsAndExecLeavesNoDescriptor) {
  const auto own_sockets = [] { return count_of("socket:", descriptors_of(std::to_string(::getpid()))); };
  const std::ptrdiff_t sockets = own_sockets();
  const std::ptrdiff_t after_exec = count_of("->", descriptors_of("self"));
  asio::io_context loop;
  const DomainParticipant on_loop = participant_on(loop);
  const std::string capture = testing::TempDir() + name + ".pcap";
  const DomainParticipant capturing{{.capture_file = capture}};
  ::unlink(capture.c_str());
  const Everything all{name};

  ASSERT_GT(own_sockets(), sockets);
  EXPECT_TRUE(succeeds(start_child([&] { EXPECT_EQ(own_sockets(), sockets); })));
  EXPECT_EQ(count_of("->", descriptors_of("self")), after_exec);
}

TEST_F(Fork, AnInheritedLoopDoesNothingForItsParentsParticipant) {
  asio::io_context loop;
  PlainWorker worker;
  worker.action = [parent = ::getpid()](std::uint32_t /*id*/) { EXPECT_EQ(::getpid(), parent); };
  const Service service{worker, ServiceParams{}.service_name(name).domain_participant(participant_on(loop))};
  Client client = new_client();
  auto call = client.run_async(1, {});
  EXPECT_TRUE(succeeds(start_child([&] {
    loop.notify_fork(asio::io_context::fork_child);
    loop.run_for(100ms);
  })));
  while (!is_ready(call)) loop.run_for(1ms);
  EXPECT_EQ(call.get().id, 1U);
}

TEST_F(Fork, AChildThatReturnsFromAnOperationSendsNoSecondReply) {
  dds::rpc::Server server;
  PlainWorker worker;
  pid_t child = -1;
  worker.action = [&](std::uint32_t /*id*/) {
    child = ::fork();
    if (child != 0) server.stop();
  };
  const Service service{worker, server, ServiceParams{}.service_name(name)};
  Client client = new_client();
  auto call = client.run_async(1, {});
  const bool names_fork = fails_with<dds::core::PreconditionNotMetError>("fork()", [&] { server.run(10s); });
  if (child == 0) ::_exit(names_fork ? 0 : 1);
  EXPECT_TRUE(succeeds(child));
  EXPECT_EQ(call.get().id, 1U);
}

}  // namespace
}  // namespace wirecall::test
