// A participant on the application's io_context, completion tokens and coroutines.

#include <thread>

#include <wirecall/asio.hpp>

// After wirecall's, which sets Asio up for clang.
#include <asio/bind_cancellation_slot.hpp>
#include <asio/bind_executor.hpp>
#include <asio/use_future.hpp>

#include "common/heap.hpp"
#include "common/main.hpp"
#include "faults/desk.hpp"
#include "faults/plain_worker.hpp"

namespace wirecall::test {
namespace {

class OnALoop : public testing::Test {
 protected:
  ServiceParams serving(const DomainParticipant& participant) const {
    return ServiceParams{}.domain_participant(participant).service_name(name);
  }
  ClientParams calling(const DomainParticipant& participant) const {
    return ClientParams{}.domain_participant(participant).service_name(name);
  }

  template <class T>
  T run(asio::awaitable<T> coroutine) {
    auto result = spawn(loop, std::move(coroutine));
    while (!is_ready(result)) loop.run_one();
    return result.get();
  }

  std::string name = unique_name("Loop");
  asio::io_context loop;
  PlainWorker worker;
};

asio::awaitable<std::uint32_t> sum_of_everything(Client& client) {
  const work::Done done = co_await async_get(client.look_async(1000));
  std::uint32_t sum = done.id;
  Feed<std::uint32_t> feed = client.count(200);
  while (const auto number = co_await async_next(feed)) sum += *number;
  co_await async_get(client.wait_for_service_async());
  co_return sum;
}

TEST_F(OnALoop, ClientAndServiceNeedNoThreadAndTheLoopEndsWithThem) {
  const std::ptrdiff_t threads = entries_in("/proc/self/task");
  {
    const Service service{worker, serving(participant_on(loop))};
    Client client{calling(participant_on(loop))};
    EXPECT_EQ(run(sum_of_everything(client)), 1000U + 199 * 100);
    EXPECT_EQ(entries_in("/proc/self/task"), threads);
  }
  loop.run();
  EXPECT_ERROR(InvalidArgumentError, "threads", participant_on(loop, {.threads = {.stack_size = 1 << 20}}));
}

TEST_F(OnALoop, AHandlerMayBeACoroutineThatCallsOnward) {
  struct Doubler : Desk {
    Doubler(asio::io_context& on, Client client) : loop{on}, onward{std::move(client)} {}
    future<work::Done> run_async(std::uint32_t id, const work::Bytes& data) override {
      return spawn(loop, twice(id, data));
    }
    asio::awaitable<work::Done> twice(std::uint32_t id, const work::Bytes& data) {
      const work::Done once = co_await async_get(onward.run_async(id, data));
      if (id == 0) throw work::Failed{"zero"};
      co_return co_await async_get(onward.run_async(id + static_cast<std::uint32_t>(data.size()), once.data));
    }
    asio::io_context& loop;
    Client onward;
  };
  const DomainParticipant participant = participant_on(loop);
  const Service back{worker, serving(participant).instance_name("back")};
  Doubler doubler{loop, Client{calling(participant).instance_name("back")}};
  const Service front{doubler, serving(participant).instance_name("front")};
  Client client{calling(participant).instance_name("front")};

  EXPECT_EQ(run(async_get(client.run_async(1, {1, 2}))), (work::Done{"", 3, {1, 2}}));
  EXPECT_THROW(run(async_get(client.run_async(0, {}))), work::Failed);
}

TEST_F(OnALoop, ACallbackHearsOfATimeOutACancellationAndAClosing) {
  DomainParticipant participant = participant_on(loop);
  Client client{calling(participant)};
  std::vector<std::string> endings;
  const auto note =
      asio::bind_executor(loop, [&](const std::exception_ptr& error, const work::Done& /*done*/) {
        endings.push_back(ending_of<dds::core::Exception>([&] { std::rethrow_exception(error); }).what);
      });
  asio::cancellation_signal signal;
  async_get(client.with({.timeout = 1ms}).look_async(1), note);
  async_get(client.look_async(2), asio::bind_cancellation_slot(signal.slot(), note));
  async_get(client.look_async(3), note);

  while (endings.empty()) loop.run_one();
  signal.emit(asio::cancellation_type::terminal);
  participant.close();
  loop.run();
  ASSERT_EQ(endings.size(), 3U);
  EXPECT_EQ(lines_with({endings[0]}, "no service was found in time"), 1);
  EXPECT_EQ(lines_with({endings[1]}, "cancelled"), 1);
  EXPECT_EQ(lines_with({endings[2]}, "participant was closed"), 1);
}

TEST_F(OnALoop, ABlockingCallWorksWhetherOrNotTheLoopRuns) {
  const Service service{worker, serving(DomainParticipant{})};
  DomainParticipant participant = participant_on(loop);
  Client client{calling(participant)};
  EXPECT_EQ(client.look(1).id, 1U);

  const std::array runners{std::jthread{[&] { loop.run(); }}, std::jthread{[&] { loop.run(); }}};
  for (std::uint32_t id = 0; id < 200; ++id) EXPECT_EQ(client.look(id).id, id);
  participant.close();
}

TEST_F(OnALoop, TokensWorkWithAnOrdinaryParticipantToo) {
  const DomainParticipant participant;
  const Service service{worker, serving(participant)};
  Client client{calling(participant)};
  EXPECT_EQ(run(sum_of_everything(client)), 1000U + 199 * 100);
  EXPECT_EQ(async_get(client.look_async(5), asio::use_future).get().id, 5U);
}

}  // namespace
}  // namespace wirecall::test
