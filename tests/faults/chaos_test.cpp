// Loss, partitions, kills, restarts, drains, cancellation and overload at once, by seed.

#include <list>
#include <map>

#include "common/heap.hpp"
#include "common/seeds.hpp"
#include "faults/desk.hpp"

namespace wirecall::test {
namespace {

class Chaos {
 public:
  /// With `breaks_repair`, a writer never sends a user's sample a second time.
  Chaos(std::uint64_t seed, bool breaks_repair) : random_{seed}, network_{seed} {
    settings_ = {.log_level = LogLevel::off,
                 .lease = std::chrono::seconds{2 + below(4)},
                 .limits = {.max_queued_requests = 2 + below(12), .feed_window = 1 + below(8)}};
    network_.faults.delay = std::chrono::microseconds{20 << below(8)};
    if (breaks_repair) network_.filter = [this](const Packet& packet) { return !is_repair(packet); };
    for (std::size_t i = 1 + below(3); i != 0; --i) start(instances_.emplace_back(), {});
    for (std::size_t i = 1 + below(3); i != 0; --i) start(callers_.emplace_back(), {});
  }

  /// Returns the promises that were broken.
  std::vector<std::string> play() {
    call_in_calm();
    const std::ptrdiff_t baseline = heap_at_rest();

    network_.faults.loss = 0.01 * static_cast<double>(below(25));
    network_.faults.duplication = network_.faults.reordering = 0.01 * static_cast<double>(below(20));
    for (int step = 0; step < 80; ++step) {
      below(4) == 0 ? disturb() : call(std::chrono::milliseconds{1 << below(14)}, true);
      if (below(3) == 0) network_.run_for(std::chrono::microseconds{100 << below(14)});
      read_feeds(below(6));
    }

    network_.heal();
    for (auto& instance : instances_) calm(*instance);
    finish_calls();
    network_.faults.loss = 0;
    network_.run_for(10s);
    call_in_calm();
    // What stays is the capacity of a few vectors, and bounded lists of the peers that were lost.
    constexpr std::ptrdiff_t slack = 24 << 10;
    if (const std::ptrdiff_t growth = heap_at_rest() - baseline; growth > slack)
      broken_.push_back("memory grew by " + std::to_string(growth));
    return broken_;
  }

 private:
  struct Caller {
    SimParticipant participant;
    Client client;
  };

  struct Call {
    std::uint32_t id;
    bool is_idempotent = false;
    Octets data;
    rtps::Instant deadline;
    std::stop_source stop;
    future<work::Done> result;
    int endings = 0;
    rtps::Instant ended_at;
  };

  struct OpenFeed {
    Feed<std::uint32_t> feed;
    std::uint32_t end;
    std::uint32_t next = 0;
  };

  std::size_t below(std::size_t limit) { return random_() % limit; }
  template <class Items>
  auto& any(Items& items) {
    return *std::next(items.begin(), static_cast<std::ptrdiff_t>(below(items.size())));
  }

  bool is_repair(const Packet& packet) {
    return std::ranges::any_of(submessages(packet), [&](const rtps::Submessage& submessage) {
      const auto* data = std::get_if<rtps::Data>(&submessage);
      return data != nullptr && !is_builtin(data->route.writer) &&
             !sent_.emplace(packet.from, data->route.writer, data->sequence_number).second;
    });
  }

  void start(std::unique_ptr<Instance>& instance, const Simulation::Host& host) {
    auto fresh = std::make_unique<Instance>(network_, "", settings_, host);
    network_.add_random_links(fresh->participant.address, random_);
    fresh->action = [this](std::uint32_t id) {
      if (id >= first_id) ++runs_[id];
    };
    instance = std::move(fresh);
  }

  void start(std::unique_ptr<Caller>& caller, const Simulation::Host& host) {
    const SimParticipant participant = network_.add(settings_, host);
    network_.add_random_links(participant.address, random_);
    const Balancing balancing = below(2) == 0 ? Balancing::round_robin : Balancing::least_outstanding;
    caller = std::make_unique<Caller>(
        participant, Client{ClientParams{}.domain_participant(participant).balancing(balancing)});
  }

  template <class Node>
  void kill_and_restart(std::unique_ptr<Node>& node) {
    const rtps::Ipv4Address address = node->participant.address;
    network_.kill(address);
    start(node, {.address = below(2) == 0 ? std::optional{address} : std::nullopt});
  }

  static void calm(Instance& instance) {
    instance.release();
    instance.service.resume();
  }

  void disturb() {
    auto& instance = any(instances_);
    auto& caller = any(callers_);
    switch (below(12)) {
      case 0: return network_.partition(instance->participant.address, caller->participant.address);
      case 1: return network_.cut(instance->participant.address, caller->participant.address);
      case 2: return network_.cut(caller->participant.address, instance->participant.address);
      case 3: return kill_and_restart(instance);
      case 4: return kill_and_restart(caller);
      case 5:
        instance->service.drain(std::chrono::milliseconds{below(200)});
        return instance->service.enable();
      case 6: return instance->service.pause();
      case 7: instance->holds = true; return;
      case 8:
        for (int i = 0; i < 20; ++i) call(2s, false);
        return;
      case 9:
        if (!calls_.empty()) any(calls_).stop.request_stop();
        return;
      default: network_.heal(); return calm(*instance);
    }
  }

  void call(rtps::Nanoseconds timeout, bool may_be_feed) {
    Client& client = any(callers_)->client;
    if (may_be_feed && below(8) == 0) {
      const auto end = static_cast<std::uint32_t>(below(30));
      feeds_.push_back({client.with({.timeout = timeout}).count(end), end});
      return;
    }
    Call& call = calls_.emplace_back(next_id_++, below(4) == 0, pattern(below(below(6) == 0 ? 6000 : 50)),
                                     network_.now() + timeout);
    call.result =
        client.with({timeout, call.stop.get_token(), call.is_idempotent}).run_async(call.id, call.data);
    detail::OutcomeAccess::outcome(call.result)->then([this, &call] {
      ++call.endings;
      call.ended_at = network_.now();
    });
  }

  /// False when it is over.
  bool read(OpenFeed& open) try {
    const auto result = open.feed.next();
    if (result.value_or(open.end) != open.next++)
      broken_.emplace_back("a feed is out of order or ended early");
    return result.has_value();
  } catch (const dds::core::Exception&) {
    return false;
  }

  void read_feeds(std::size_t most) {
    feeds_.remove_if([&](OpenFeed& open) {
      for (std::size_t i = 0; i < most && open.feed.wait_for({}); ++i) {
        if (!read(open)) return true;
      }
      return false;
    });
  }

  /// Returns whether it had its reply.
  bool judge(Call& call) {
    const auto expect = [&](bool holds, const char* otherwise) {
      if (!holds) broken_.push_back("call " + std::to_string(call.id) + " " + otherwise);
    };
    expect(call.endings == 1, "did not end exactly once");
    expect(call.ended_at <= call.deadline, "ended after its deadline");
    expect(runs_[call.id] <= 1 || call.is_idempotent, "ran twice");
    if (!is_ready(call.result)) return false;
    try {
      const work::Done done = call.result.get();
      expect(done.id == call.id && done.data == reversed(call.data), "got another's reply");
      return true;
    } catch (const dds::core::Exception& error) {
      expect(fate_of(error) == Fate::may_have_run || runs_[call.id] == 0, "ran, but was said not to have");
      return false;
    }
  }

  /// Returns how many had no reply.
  std::size_t finish_calls() {
    for (OpenFeed& open : std::exchange(feeds_, {})) {
      while (read(open)) {
      }
    }
    for (Call& call : calls_) call.result.wait_for(call.deadline - network_.now());
    // Time for anything that would run late, or again.
    network_.run_for(3s);
    const auto failures = std::ranges::count_if(calls_, [&](Call& call) { return !judge(call); });
    calls_.clear();
    runs_.clear();
    return static_cast<std::size_t>(failures);
  }

  /// With loss alone, an error is no fair ending.
  void call_in_calm() {
    for (auto& caller : callers_) caller->client.wait_for_services(20s, instances_.size());
    network_.faults.loss = 0.1;
    for (int i = 0; i < 12; ++i) {
      call(20s, false);
      calls_.back().result.wait();
    }
    network_.faults.loss = 0;
    if (finish_calls() != 0) broken_.emplace_back("a call failed that only met loss");
  }

  std::ptrdiff_t heap_at_rest() {
    for (auto& instance : instances_) instance->begun = Ids{};
    network_.run_for(25s);
    return heap_in_use();
  }

  /// Above what feeds count to, since they share the desk's action.
  static constexpr std::uint32_t first_id = 100;

  std::mt19937_64 random_;
  std::set<std::tuple<rtps::Locator, rtps::EntityId, rtps::SequenceNumber>> sent_;
  Simulation network_;
  ParticipantSettings settings_;
  std::uint32_t next_id_ = first_id;
  std::map<std::uint32_t, int> runs_;
  std::list<Call> calls_;
  std::list<OpenFeed> feeds_;
  std::list<std::unique_ptr<Instance>> instances_;
  std::list<std::unique_ptr<Caller>> callers_;
  std::vector<std::string> broken_;
};

class Mayhem : public testing::TestWithParam<std::uint64_t> {};

TEST_P(Mayhem, EveryCallEndsOnceByItsDeadlineRunsOnceAndLeavesNoMemory) {
  for (const std::uint64_t seed : seeds_of(GetParam(), 200, {6621})) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    EXPECT_NO_THROW(EXPECT_EQ(Chaos(seed, false).play(), std::vector<std::string>{}));
    if (HasFailure()) return;
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, Mayhem, testing::Range(std::uint64_t{0}, seed_shards));

TEST(MayhemItself, CatchesAWriterThatDoesNotRepair) {
  for (std::uint64_t seed = 0; seed < 3; ++seed)
    EXPECT_NE(lines_with(Chaos(seed, true).play(), "only met loss"), 0) << seed;
}

}  // namespace
}  // namespace wirecall::test
