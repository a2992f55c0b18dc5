// Streams of results. It is built once for each mapping.

#include <numeric>

#include "faults/desk.hpp"

namespace wirecall::test {
namespace {

using Numbers = Feed<std::uint32_t>;

Ids up_to(std::uint32_t end) {
  Ids numbers(end);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

Ids all_of(Numbers feed) {
  Ids numbers;
  for (const std::uint32_t number : feed) numbers.push_back(number);
  return numbers;
}

class Feeds : public WithClient {
 protected:
  Instance one{network, "one"};
};

TEST_F(Feeds, ArriveInOrderAndEndOnABadNetwork) {
  network.faults = {.loss = 0.2, .duplication = 0.1, .reordering = 0.2};
  for (const std::uint32_t end : {0U, 1U, 64U, 65U, 500U}) EXPECT_EQ(all_of(client.count(end)), up_to(end));
  Client narrow = new_client({}, {.limits = {.feed_window = 1}});
  EXPECT_EQ(all_of(narrow.count(20)), up_to(20));
  EXPECT_EQ(one.live_feeds, 0);
}

TEST_F(Feeds, ASlowConsumerHoldsBackItsOwnProducerAndNothingElse) {
  Numbers slow = client.count(1000);
  network.run_for(5min);
  EXPECT_EQ(one.counted, 64U);
  EXPECT_EQ(timed_call(client), 2 * network.faults.delay);
  EXPECT_EQ(all_of(client.count(200)), up_to(200));
  EXPECT_EQ(all_of(std::move(slow)), up_to(1000));
}

TEST_F(Feeds, AnExceptionComesAfterTheResultsBeforeIt) {
  one.action = [](std::uint32_t i) { i == 2 ? throw work::Failed{"jam"} : void(); };
  Numbers feed = client.count(5);
  settle();
  EXPECT_EQ(feed.next(), 0U);
  EXPECT_EQ(feed.next(), 1U);
  EXPECT_THROW(feed.next(), work::Failed);

  one.make_feed = []() -> Numbers { throw work::Failed{"at once"}; };
  EXPECT_THROW(client.count(5).next(), work::Failed);
  one.make_feed = [] { return Numbers{}; };
  EXPECT_THROW(client.count(5).next(), dds::rpc::RemoteUnknownExceptionError);
}

TEST_F(Feeds, TheProducerEndsWhenItsConsumerDropsStopsOrDies) {
  std::stop_source stop;
  const SimParticipant mortal = network.add();
  Client doomed{ClientParams{}.domain_participant(mortal)};
  Numbers dropped = client.count(1000);
  Numbers stopped = client.with({.stop_token = stop.get_token()}).count(1000);
  const Numbers orphaned = doomed.count(1000);
  settle();
  EXPECT_EQ(one.live_feeds, 3);

  dropped = {};
  stop.request_stop();
  EXPECT_THROW(stopped.next(), CancelledError);
  settle();
  EXPECT_EQ(one.live_feeds, 1);
  network.kill(mortal.address);
  network.run_for(11s);
  EXPECT_EQ(one.live_feeds, 0);
}

TEST_F(Feeds, AClosedServiceEndsThemInAnErrorAndNotInTheirEnd) {
  Numbers feed = client.count(1000);
  settle();
  one.service.close();
  EXPECT_EQ(one.live_feeds, 0);
  EXPECT_ENDING(dds::core::Error, may_have_run, "closed", all_of(std::move(feed)));
}

TEST_F(Feeds, AWriterFillsOneInItsOwnTimeAndTheTimeOutIsForEachResult) {
  FeedWriter<std::uint32_t> writer{2};
  one.make_feed = [&] { return writer.get_feed(); };
  Numbers feed = client.with({.timeout = 1s}).count(0);
  for (std::uint32_t i = 0; i < 3; ++i) {
    EXPECT_FALSE(feed.wait_for(900ms));
    EXPECT_TRUE(writer.write(i));
    EXPECT_EQ(feed.next(), i);
  }
  EXPECT_ENDING(dds::core::TimeoutError, may_have_run, "no further result from", feed.next());
  settle();
  EXPECT_TRUE(writer.is_cancelled());
  EXPECT_FALSE(writer.write(3));
}

TEST_F(Feeds, AWriterIsFullWhenItsCallerIsAndMustSayHowItEnds) {
  std::optional<FeedWriter<std::uint32_t>> writer{2};
  one.make_feed = [&] { return writer->get_feed(); };
  Numbers feed = client.count(0);
  std::uint32_t written = 0;
  for (; writer->write(written, 0s); ++written) settle();
  EXPECT_EQ(written, 64U + 2);
  writer->close();
  EXPECT_EQ(all_of(std::move(feed)), up_to(written));

  writer.emplace();
  feed = client.count(0);
  settle();
  writer.reset();
  EXPECT_THROW(feed.next(), dds::rpc::RemoteUnknownExceptionError);
}

TEST_F(Feeds, AHandlerThatOverfillsItsOwnWriterFailsAndDoesNotHang) {
  one.make_feed = [] {
    FeedWriter<std::uint32_t> writer{2};
    for (std::uint32_t i = 0; i < 3; ++i) writer.write(i);
    return writer.get_feed();
  };
  EXPECT_THROW(client.count(0).next(), dds::rpc::RemoteUnknownExceptionError);
  EXPECT_EQ(lines_with(network.log, "write from another thread"), 1);
}

TEST_F(Feeds, AClientCanBeServedAsItIs) {
  const SimParticipant middle = network.add();
  Client onward{ClientParams{}.domain_participant(middle).instance_name("one")};
  work::WorkerAsync& relay = onward;
  const Service service{relay, ServiceParams{}.domain_participant(middle).instance_name("relay")};
  client.bind("relay");
  EXPECT_EQ(client.run(1, {}).instance, "one");
  EXPECT_EQ(all_of(client.count(300)), up_to(300));

  EXPECT_EQ(client.count(1000).next(), 0U);
  settle();
  EXPECT_EQ(one.live_feeds, 0);
}

TEST_F(Feeds, ResultsThatTheServiceHadToDropAreAnErrorAndNoGap) {
  Instance hasty{network, "hasty"};
  Desk desk;
  const Service service{desk, ServiceParams{}
                                  .domain_participant(hasty.participant)
                                  .instance_name("brief")
                                  .datawriter_qos({.lifespan = 1s})};
  desk.action = [&](std::uint32_t i) {
    if (i == 1) network.cut(hasty.participant.address, home.address);
  };
  client.bind("brief");
  Numbers feed = client.count(5);
  network.run_for(2s);
  network.heal();
  EXPECT_ENDING(dds::core::Error, may_have_run, "dropped results", all_of(std::move(feed)));
}

TEST_F(Feeds, AreRefusedToAnotherStack) {
  Client foreign = new_client({}, {.vendor_id = {0x57, 0x44}});
  EXPECT_THROW(foreign.count(3).next(), dds::rpc::RemoteUnsupportedError);
}

}  // namespace
}  // namespace wirecall::test
