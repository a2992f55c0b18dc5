// Large payloads and loss, types and QoS that differ, and datagrams that lie.

#include <wirecall/dds/detail/identity.hpp>
#include <wirecall/discovery/detail/announcer.hpp>

#include "common/heap.hpp"
#include "common/reverser.hpp"
#include "faults/desk.hpp"

namespace wirecall::test {
namespace {

using dds::core::TimeoutError;
using dds::rpc::ReplierParams;
using dds::rpc::Requester;
using dds::rpc::RequesterParams;
using Payload = WithClient;

TEST_F(Payload, OneClientsTenMegabytesReachNoOtherAndDelayNone) {
  const Instance one{network, "one"};
  std::vector<Client> others;
  for (int i = 0; i < 4; ++i) timed_call(others.emplace_back(new_client()));
  std::size_t bytes_to_others = 0;
  network.filter = [&](const Packet& packet) {
    const auto to = packet.to.ipv4();
    if (to != home.address && to != one.participant.address) bytes_to_others += packet.datagram.size();
    return true;
  };
  auto large = client.run_async(1, pattern(10 << 20));
  std::size_t calls = 0;
  for (; !is_ready(large); ++calls) EXPECT_EQ(timed_call(others[calls % 4]), 2 * network.faults.delay);
  EXPECT_EQ(large.get().data, reversed(pattern(10 << 20)));
  EXPECT_GT(calls, 8U);
  EXPECT_LT(bytes_to_others, 10'000 + 400 * calls);
  network.filter = nullptr;
}

TEST_F(Payload, TheNinetyNinthPercentileUnderLossIsAFewRepairs) {
  const Instance one{network, "one"};
  for (const auto& [loss, bound] : {std::pair{0.01, 2ms}, {0.05, 5ms}, {0.3, 50ms}}) {
    network.faults.loss = 0;
    for (int i = 0; i < 20; ++i) timed_call(client);
    network.faults.loss = loss;
    std::vector<rtps::Nanoseconds> times(5000);
    for (auto& time : times) time = timed_call(client);
    std::ranges::sort(times);
    const rtps::Nanoseconds p99 = times[times.size() * 99 / 100];
    std::cout << "loss " << loss << ": p99 " << rtps::to_string(p99) << '\n';
    EXPECT_LE(p99, bound);
  }
}

using Difference = WithClient;

TEST_F(Difference, InQosIsNamedWithBothValuesBeforeOneInPartition) {
  const SimParticipant host = network.add();
  Desk desk;
  const Service apart{desk, ServiceParams{}.subscriber({host, {{"elsewhere"}}})};
  const DataReader<work::Worker_Request> durable{
      host, "work_Worker_Service_Request", {.durability = Durability::transient_local}};
  EXPECT_ENDING(TimeoutError, no_service,
                "DURABILITY: the writer offers volatile, the reader requests transient local",
                client.run(1, {}));
}

template <cdr::Extensibility Kind, bool HasMore = false>
struct Versioned {
  std::uint32_t size = 0;
  std::uint32_t more = 0;

  friend constexpr auto describe(Type<Versioned>) {
    const auto first = member("size", &Versioned::size);
    if constexpr (Kind == cdr::Extensibility::final) {
      return structure("interop::Blob", first);
    } else if constexpr (HasMore) {
      return structure("interop::Blob", first, member("more", &Versioned::more)).appendable();
    } else {
      return structure("interop::Blob", first).appendable();
    }
  }
};

template <class T>
struct Echo : dds::rpc::SimpleReplierListener<T, T> {
  explicit Echo(ReplierParams params) : replier{params.simple_replier_listener(this)} {}
  T process_request(const dds::Sample<T>& request, const dds::SampleIdentity& /*id*/) override {
    return request.data();
  }
  dds::rpc::Replier<T, T> replier;
};

TEST_F(Difference, InTypeNameOrMappingIsNamed) {
  const BasicReverser basic{ReplierParams{}.domain_participant(network.add())};
  Requester<Blob, Blob> enhanced{RequesterParams{}.domain_participant(home)};
  EXPECT_ENDING(TimeoutError, no_service, "the client has the mapping 'enhanced' and the service 'basic'",
                enhanced.send_request_async({}).get());

  const Echo<Reading> other{ReplierParams{}.domain_participant(network.add()).service_name("Other")};
  Requester<Blob, Blob> misnamed{RequesterParams{}.domain_participant(home).service_name("Other")};
  EXPECT_ENDING(TimeoutError, no_service, "INCONSISTENT_TOPIC: the writer offers 'interop::Blob'",
                misnamed.send_request_async({}).get());
}

TEST_F(Difference, InEncodingIsNoneAndInExtensibilityIsRefusedAndLogged) {
  using Final = Versioned<cdr::Extensibility::final>;
  using Appendable = Versioned<cdr::Extensibility::appendable>;
  const Echo<Final> service{ReplierParams{}.domain_participant(network.add())};
  Requester<Final, Final> xcdr2{RequesterParams{}.domain_participant(home).datawriter_qos(
      {.representation = cdr::Representation::xcdr2})};
  EXPECT_EQ(xcdr2.send_request_async({7}).get().data().size, 7U);
  Requester<Appendable, Appendable> by_name{
      RequesterParams{}.domain_participant(network.add({.type_discovery = false}))};
  EXPECT_THROW(by_name.send_request_async({7}).get(), dds::rpc::RemoteInvalidArgumentError);
  EXPECT_EQ(lines_with(network.log, "extensibility"), 1);
  Requester<Appendable, Appendable> appendable{RequesterParams{}.domain_participant(home)};
  EXPECT_ENDING(TimeoutError, no_service, "extensibility", appendable.send_request_async({7}).get());
}

TEST_F(Difference, InLayoutUnderOneNameIsRefusedAndCountedWithoutAllocating) {
  const SimParticipant host = network.add({.type_discovery = false});
  const Reverser<> service{ReplierParams{}.domain_participant(host)};
  Requester<Versioned<cdr::Extensibility::final>, Blob> caller{RequesterParams{}.domain_participant(home)};
  EXPECT_THROW(caller.send_request_async({0xfffffff0}).get(), dds::rpc::RemoteInvalidArgumentError);
  EXPECT_EQ(host.counters().dropped.undecodable_samples, 1U);
  EXPECT_EQ(service.handled, 0U);
}

TEST_F(Difference, OfAnAddedMemberIsBridgedInBothDirections) {
  using Old = Versioned<cdr::Extensibility::appendable>;
  using New = Versioned<cdr::Extensibility::appendable, true>;
  const SimParticipant host = network.add();
  const Echo<Old> old_service{ReplierParams{}.domain_participant(host).service_name("Old")};
  const Echo<New> new_service{ReplierParams{}.domain_participant(host).service_name("New")};
  Requester<New, New> new_caller{RequesterParams{}.domain_participant(home).service_name("Old")};
  Requester<Old, Old> old_caller{RequesterParams{}.domain_participant(home).service_name("New")};
  const New reply = new_caller.send_request_async({1, 2}).get().data();
  EXPECT_EQ(std::pair(reply.size, reply.more), std::pair(1U, 0U));
  EXPECT_EQ(old_caller.send_request_async({3}).get().data().size, 3U);
}

/// Sends datagrams in any participant's name.
class Forgery : public WithClient, rtps::DatagramSink {
 protected:
  Forgery() { timed_call(client); }

  rtps::Guid request_writer() const {
    return detail::to_rtps(client.get_request_datawriter<work::Worker_Request>().guid());
  }
  rtps::Guid reply_writer() const {
    return detail::to_rtps(one.service.get_reply_datawriter<work::Worker_Reply>().guid());
  }

  template <class... Parts>
  void forge(const rtps::GuidPrefix& source, const SimParticipant& victim, const Parts&... parts) {
    rtps::MessageBuilder message{*this, source, rtps::default_vendor_id};
    message.begin(rtps::Locator::udp_v4(victim.address, 7411), {}, 1400);
    message.add(parts...);
    message.flush();
  }

  Instance one{network, "one"};

 private:
  void send(const rtps::Locator& to, const rtps::Datagram& datagram) override {
    network.send(rtps::Locator::udp_v4({198, 19, 0, 66}, 7410), to, datagram.joined().bytes());
  }
  std::size_t max_datagram_size(const rtps::Locator& /*to*/) const override { return 1400; }
};

TEST_F(Forgery, AnAnnouncementOfASilentAddressDrawsLittleTrafficAndThenNone) {
  const rtps::GuidPrefix stranger{{0x57, 0x43, 1}};
  const rtps::Locator silent = rtps::Locator::udp_v4({198, 19, 0, 7}, 7410);
  const rtps::Buffer payload = discovery::serialize(
      {.prefix = stranger, .lease = Duration::infinite(), .metatraffic_unicast = {silent}});
  const auto sent_in = [&](rtps::Nanoseconds length) {
    const std::uint64_t before = home.counters().datagrams_sent;
    network.run_for(length);
    return home.counters().datagrams_sent - before;
  };
  network.run_for(10s);
  const std::uint64_t usual = sent_in(10s);

  forge(stranger, home,
        rtps::Data{{rtps::EntityId::spdp_reader, rtps::EntityId::spdp_writer}, {1}, {}, payload.bytes()},
        rtps::Timestamp{});
  const std::uint64_t drawn = sent_in(10s) - usual;
  EXPECT_GT(drawn, 0U);
  EXPECT_LT(drawn, 50U);
  network.run_for(2s);
  EXPECT_EQ(sent_in(10s), usual);
  EXPECT_EQ(timed_call(client), 2 * network.faults.delay);
}

TEST_F(Forgery, AGoodbyeInTheServicesNameEndsItsCallsAndItIsFoundAgain) {
  one.holds = true;
  auto call = client.run_async(1, {});
  settle();
  const rtps::GuidPrefix service = reply_writer().prefix;
  const rtps::InlineQos goodbye{.key_hash = rtps::Guid{service, rtps::EntityId::participant}.octets(),
                                .status = 3};
  forge(service, home, rtps::Data{{rtps::EntityId::spdp_reader, rtps::EntityId::spdp_writer}, {99}, goodbye},
        rtps::Timestamp{});
  EXPECT_ENDING(dds::core::Error, may_have_run, "closed or was lost", call.get());
  one.release();
  EXPECT_EQ(client.run(2, {}).id, 2U);
}

TEST_F(Forgery, AHeartbeatThatSkipsAheadEndsCallsByTheirDeadlineAndHarmsNoOtherClient) {
  const rtps::Guid writer = request_writer();
  const rtps::SequenceNumber far{std::int64_t{1} << 50};
  forge(writer.prefix, one.participant,
        rtps::Heartbeat{{rtps::EntityId::unknown, writer.entity}, far, far, 1000});
  settle();
  EXPECT_ENDING(TimeoutError, may_have_run, "no reply", client.run(1, {}));
  Client other = new_client();
  EXPECT_EQ(other.run(2, {}).id, 2U);
}

TEST_F(Forgery, FragmentsThatNeverCompleteStayWithinTheCapAndOtherCallsGoOn) {
  Instance small{network, "small", {.limits = {.max_sample_size = 1 << 20, .max_reorder_bytes = 4 << 20}}};
  client.bind("small");
  timed_call(client);
  const rtps::Guid writer = request_writer();
  const Octets piece(1000);
  const std::ptrdiff_t before = heap_in_use();
  for (std::int64_t number = 100; number < 300; ++number) {
    forge(writer.prefix, small.participant,
          rtps::DataFrag{{{rtps::EntityId::unknown, writer.entity}, {number}, {}, piece}, 1, 1000, 1 << 20},
          rtps::Timestamp{});
  }
  settle();
  EXPECT_LE(heap_in_use() - before, 4 << 20);
  EXPECT_GT(small.participant.counters().dropped.unbuffered_samples, 190U);
  Client other = new_client(ClientParams{}.instance_name("small"));
  EXPECT_EQ(other.run(2, pattern(500'000)).data, reversed(pattern(500'000)));
}

TEST_F(Payload, AFloodOfDifferentFaultsFillsTheLogOnlyAtItsRate) {
  Instance one{network, "one", {.limits = {.max_log_lines = 10}}};
  one.action = [](std::uint32_t id) { throw std::runtime_error{"fault " + std::to_string(id)}; };
  for (std::uint32_t id = 0; id < 100; ++id) client.run_async(id, {}).wait();
  EXPECT_EQ(lines_with(network.log, "could not answer"), 10);
  EXPECT_EQ(lines_with(network.log, "more lines in this second are left out"), 1);
  EXPECT_EQ(one.participant.counters().dropped.log_lines, 90U);
  network.run_for(1s);
  client.run_async(100, {}).wait();
  EXPECT_EQ(lines_with(network.log, "'fault 100'"), 1);
}

}  // namespace
}  // namespace wirecall::test
