// A peer on Fast DDS 2. See peer.hpp for what it does.
#include <algorithm>
#include <memory>
#include <string>
#include <vector>

#include <fastdds/dds/core/condition/WaitSet.hpp>
#include <fastdds/dds/domain/DomainParticipant.hpp>
#include <fastdds/dds/domain/DomainParticipantFactory.hpp>
#include <fastdds/dds/log/StdoutErrConsumer.hpp>
#include <fastdds/dds/publisher/DataWriter.hpp>
#include <fastdds/dds/publisher/Publisher.hpp>
#include <fastdds/dds/subscriber/DataReader.hpp>
#include <fastdds/dds/subscriber/SampleInfo.hpp>
#include <fastdds/dds/subscriber/Subscriber.hpp>

#include "echoPubSubTypes.h"
#include "fastdds_transport.hpp"
#include "peer.hpp"

namespace {

namespace fast = eprosima::fastdds::dds;
namespace rtps = eprosima::fastrtps::rtps;
using peer::Clock;
using peer::Qos;

template <class Entity>
Entity* created(Entity* entity, const std::string& what) {
  peer::require(entity != nullptr, "cannot create " + what);
  return entity;
}

void check(const ReturnCode_t& result, const std::string& action) {
  peer::require(result == ReturnCode_t::RETCODE_OK,
                "cannot " + action + ": code " + std::to_string(result()));
}

eprosima::fastrtps::Duration_t to_duration(std::chrono::nanoseconds time) {
  return {static_cast<std::int32_t>(time / std::chrono::seconds(1)),
          static_cast<std::uint32_t>((time % std::chrono::seconds(1)).count())};
}

// Where the parts of a GUID begin among its 16 bytes.
constexpr std::size_t entity_id_at = 12;
constexpr std::size_t entity_kind_at = 15;

peer::Guid from_rtps(const rtps::GUID_t& guid) {
  peer::Guid bytes{};
  std::ranges::copy(guid.guidPrefix.value, bytes.begin());
  std::ranges::copy(guid.entityId.value, bytes.begin() + entity_id_at);
  return bytes;
}

peer::Identity from_rtps(const rtps::SampleIdentity& id) {
  return {from_rtps(id.writer_guid()), id.sequence_number().high, id.sequence_number().low};
}

rtps::SampleIdentity to_rtps(const peer::Identity& id) {
  rtps::SampleIdentity result;
  std::copy_n(id.writer.begin(), entity_id_at, result.writer_guid().guidPrefix.value);
  std::copy(id.writer.begin() + entity_id_at, id.writer.end(), result.writer_guid().entityId.value);
  result.sequence_number({id.high, id.low});
  return result;
}

peer::Identity from_wire(const interop::SampleIdentity& id) {
  peer::Identity result{.high = id.sequence_number().high(), .low = id.sequence_number().low()};
  const interop::GUID_t& guid = id.writer_guid();
  std::ranges::copy(guid.guidPrefix(), result.writer.begin());
  std::ranges::copy(guid.entityId().entityKey(), result.writer.begin() + entity_id_at);
  result.writer[entity_kind_at] = guid.entityId().entityKind();
  return result;
}

interop::SampleIdentity to_wire(const peer::Identity& id) {
  interop::SampleIdentity result;
  interop::GUID_t& guid = result.writer_guid();
  std::copy_n(id.writer.begin(), entity_id_at, guid.guidPrefix().begin());
  std::copy(id.writer.begin() + entity_id_at, id.writer.begin() + entity_kind_at,
            guid.entityId().entityKey().begin());
  guid.entityId().entityKind(id.writer[entity_kind_at]);
  result.sequence_number().high(id.high);
  result.sequence_number().low(id.low);
  return result;
}

// Messages whose identities travel in inline QoS, beside a Blob.
struct InlineRequest : peer::Request {};
struct InlineReply : peer::Reply {};

template <class Message>
struct Codec;

template <>
struct Codec<peer::Request> {
  using Support = interop::BasicRequestPubSubType;

  static void encode(const peer::Request& request, Support::type& wire, rtps::WriteParams&) {
    wire.header().requestId(to_wire(request.id));
    wire.data(request.data);
  }
  static peer::Request decode(const Support::type& wire, const fast::SampleInfo&) {
    return {from_wire(wire.header().requestId()), wire.data()};
  }
};

template <>
struct Codec<peer::Reply> {
  using Support = interop::BasicReplyPubSubType;

  static void encode(const peer::Reply& reply, Support::type& wire, rtps::WriteParams&) {
    wire.header().relatedRequestId(to_wire(reply.related_id));
    wire.header().remoteEx(interop::REMOTE_EX_OK);
    wire.data(reply.data);
  }
  static peer::Reply decode(const Support::type& wire, const fast::SampleInfo&) {
    return {from_wire(wire.header().relatedRequestId()), wire.data(), wire.header().remoteEx()};
  }
};

template <>
struct Codec<InlineRequest> {
  using Support = interop::BlobPubSubType;

  static void encode(const InlineRequest& request, Support::type& wire, rtps::WriteParams&) {
    wire.data(request.data);
  }
  // A client may name a GUID for the reply to relate to, as ROS 2's do with their reply reader's.
  static InlineRequest decode(const Support::type& wire, const fast::SampleInfo& info) {
    rtps::SampleIdentity id = info.related_sample_identity;
    if (id.writer_guid() == rtps::GUID_t::unknown()) id = info.sample_identity;
    if (id.sequence_number() == rtps::SequenceNumber_t::unknown()) {
      id.sequence_number(info.sample_identity.sequence_number());
    }
    return {{from_rtps(id), wire.data()}};
  }
};

template <>
struct Codec<InlineReply> {
  using Support = interop::BlobPubSubType;

  static void encode(const InlineReply& reply, Support::type& wire, rtps::WriteParams& params) {
    params.related_sample_identity(to_rtps(reply.related_id));
    wire.data(reply.data);
  }
  static InlineReply decode(const Support::type& wire, const fast::SampleInfo& info) {
    return {{from_rtps(info.related_sample_identity), wire.data()}};
  }
};

template <>
struct Codec<peer::Reading> {
  using Support = interop::ReadingPubSubType;

  static void encode(const peer::Reading& reading, Support::type& wire, rtps::WriteParams&) {
    wire.sensor(reading.sensor);
    wire.index(reading.index);
    wire.label(reading.label);
    wire.value(reading.value);
    wire.data(reading.data);
  }
  static peer::Reading decode(const Support::type& wire, const fast::SampleInfo&) {
    return {wire.sensor(), wire.index(), wire.label(), wire.value(), wire.data()};
  }
};

// `done` must reset `status`, as reading it does, or the wait would spin.
bool wait_until(fast::Entity& entity, const fast::StatusMask& status, Clock::time_point deadline, auto done) {
  fast::StatusCondition& condition = entity.get_statuscondition();
  check(condition.set_enabled_statuses(status), "enable a status");
  fast::WaitSet waitset;
  check(waitset.attach_condition(condition), "attach to a waitset");
  while (!done()) {
    if (Clock::now() >= deadline) return false;
    fast::ConditionSeq active;
    waitset.wait(active, to_duration(peer::time_until(deadline)));
  }
  return true;
}

template <class Message>
class Writer {
 public:
  explicit Writer(fast::DataWriter* writer) : writer_(writer) {}

  bool wait_for_match(Clock::time_point deadline) const {
    return wait_until(*writer_, fast::StatusMask::publication_matched(), deadline, [this] {
      fast::PublicationMatchedStatus status;
      check(writer_->get_publication_matched_status(status), "get a writer's matches");
      return status.current_count > 0;
    });
  }

  // Returns the identity that Fast DDS gave the sample.
  peer::Identity write(const Message& message) const {
    typename Codec<Message>::Support::type wire;
    rtps::WriteParams params;
    Codec<Message>::encode(message, wire, params);
    peer::require(writer_->write(&wire, params), "cannot write");
    return from_rtps(params.sample_identity());
  }

  void assert_liveliness() const { check(writer_->assert_liveliness(), "assert liveliness"); }

  peer::Guid guid() const { return from_rtps(writer_->guid()); }

 private:
  fast::DataWriter* writer_;
};

template <class Message>
class Reader {
 public:
  explicit Reader(fast::DataReader* reader) : reader_(reader) {}

  bool wait_for_match(Clock::time_point deadline) const {
    return wait_until(*reader_, fast::StatusMask::subscription_matched(), deadline, [this] {
      fast::SubscriptionMatchedStatus status;
      check(reader_->get_subscription_matched_status(status), "get a reader's matches");
      return status.current_count > 0;
    });
  }

  bool has_live_writer() const {
    fast::LivelinessChangedStatus status;
    check(reader_->get_liveliness_changed_status(status), "get a reader's liveliness");
    return status.alive_count > 0;
  }

  std::vector<Message> take(Clock::time_point deadline) const {
    std::vector<Message> messages;
    wait_until(*reader_, fast::StatusMask::data_available(), deadline,
               [&] { return !(messages = take_now()).empty(); });
    return messages;
  }

 private:
  std::vector<Message> take_now() const {
    std::vector<Message> messages;
    while (true) {
      typename Codec<Message>::Support::type wire;
      fast::SampleInfo info;
      const ReturnCode_t result = reader_->take_next_sample(&wire, &info);
      if (result == ReturnCode_t::RETCODE_NO_DATA) return messages;
      check(result, "take");
      // Samples without data only tell that a writer has left.
      if (info.valid_data) messages.push_back(Codec<Message>::decode(wire, info));
    }
  }

  fast::DataReader* reader_;
};

template <class EndpointQos>
EndpointQos endpoint_qos(EndpointQos qos, Qos kind) {
  qos.reliability().kind =
      kind == Qos::best_effort ? fast::BEST_EFFORT_RELIABILITY_QOS : fast::RELIABLE_RELIABILITY_QOS;
  qos.reliability().max_blocking_time = to_duration(peer::max_blocking_time);
  qos.durability().kind =
      kind == Qos::transient_local ? fast::TRANSIENT_LOCAL_DURABILITY_QOS : fast::VOLATILE_DURABILITY_QOS;
  qos.history().kind = fast::KEEP_ALL_HISTORY_QOS;
  if (kind >= Qos::manual_by_participant) {
    qos.liveliness().kind = kind == Qos::manual_by_topic ? fast::MANUAL_BY_TOPIC_LIVELINESS_QOS
                                                         : fast::MANUAL_BY_PARTICIPANT_LIVELINESS_QOS;
    qos.liveliness().lease_duration = to_duration(peer::liveliness_lease);
    qos.liveliness().announcement_period = to_duration(peer::liveliness_lease / 4);
  }
  // The generated size limit allows an unbounded sequence 100 elements, so buffers must be able to grow.
  qos.endpoint().history_memory_policy = rtps::PREALLOCATED_WITH_REALLOC_MEMORY_MODE;
  qos.data_sharing().off();
  return qos;
}

class Participant {
 public:
  Participant()
      : participant_(created(factory().create_participant(peer::domain, peer::udp_only()), "a participant")) {
  }
  Participant(const Participant&) = delete;
  Participant& operator=(const Participant&) = delete;
  ~Participant() {
    participant_->delete_contained_entities();
    factory().delete_participant(participant_);
  }

  template <class Message>
  Writer<Message> writer(const std::string& name, Qos qos) const {
    auto* publisher = created(participant_->create_publisher(fast::PUBLISHER_QOS_DEFAULT), "a publisher");
    return Writer<Message>(created(
        publisher->create_datawriter(topic<Message>(name), endpoint_qos(fast::DATAWRITER_QOS_DEFAULT, qos)),
        "a writer"));
  }

  template <class Message>
  Reader<Message> reader(const std::string& name, Qos qos) const {
    auto* subscriber = created(participant_->create_subscriber(fast::SUBSCRIBER_QOS_DEFAULT), "a subscriber");
    return Reader<Message>(created(
        subscriber->create_datareader(topic<Message>(name), endpoint_qos(fast::DATAREADER_QOS_DEFAULT, qos)),
        "a reader"));
  }

 private:
  static fast::DomainParticipantFactory& factory() { return *fast::DomainParticipantFactory::get_instance(); }

  template <class Message>
  fast::Topic* topic(const std::string& name) const {
    const fast::TypeSupport type(new typename Codec<Message>::Support);
    check(type.register_type(participant_), "register " + type.get_type_name());
    return created(participant_->create_topic(name, type.get_type_name(), fast::TOPIC_QOS_DEFAULT),
                   "topic " + name);
  }

  fast::DomainParticipant* participant_;
};

// Fast DDS logs to stdout, where its lines would be taken for the peer's.
void log_to_stderr() {
  auto consumer = std::make_unique<fast::StdoutErrConsumer>();
  consumer->stderr_threshold(fast::Log::Kind::Info);
  fast::Log::ClearConsumers();
  fast::Log::RegisterConsumer(std::move(consumer));
}

void play(const peer::Command& command) {
  log_to_stderr();
  if (command.role == "inline-server") return peer::serve<Participant, InlineRequest, InlineReply>(command);
  if (command.role == "inline-client") {
    return peer::call<Participant, InlineRequest, InlineReply>(
        command, [](auto& requests, const peer::Bytes& data) { return requests.write({{.data = data}}); });
  }
  peer::play<Participant>(command);
}

}  // namespace

int main(int argc, char** argv) { return peer::run(argc, argv, play); }
