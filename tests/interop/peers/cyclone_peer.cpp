// A peer on Cyclone DDS's C API. See peer.hpp for what it does.
#include <array>
#include <bit>
#include <cstdlib>
#include <memory>
#include <string>
#include <vector>

#include <dds/dds.h>

#include "echo.h"
#include "peer.hpp"

namespace {

using peer::Clock;
using peer::Qos;

// Entities and return codes share one convention: negative means failure.
dds_return_t checked(dds_return_t result, const std::string& action) {
  if (result < 0) throw std::runtime_error("cannot " + action + ": " + dds_strretcode(result));
  return result;
}

// The sequence only borrows the bytes. The C type has no const form, but writing leaves it alone.
dds_sequence_octet to_wire(const peer::Bytes& bytes) {
  const auto size = static_cast<std::uint32_t>(bytes.size());
  return {._maximum = size, ._length = size, ._buffer = const_cast<std::uint8_t*>(bytes.data())};
}

peer::Bytes from_wire(const dds_sequence_octet& bytes) {
  return {bytes._buffer, bytes._buffer + bytes._length};
}

interop_SampleIdentity to_wire(const peer::Identity& id) {
  return {std::bit_cast<interop_GUID_t>(id.writer), {id.high, id.low}};
}

peer::Identity from_wire(const interop_SampleIdentity& id) {
  return {std::bit_cast<peer::Guid>(id.writer_guid), id.sequence_number.high, id.sequence_number.low};
}

template <class Message>
struct Codec;

template <>
struct Codec<peer::Request> {
  using Wire = interop_BasicRequest;
  static constexpr const dds_topic_descriptor_t* type = &interop_BasicRequest_desc;

  static Wire encode(const peer::Request& request) {
    return {{to_wire(request.id), ""}, to_wire(request.data)};
  }
  static peer::Request decode(const Wire& wire) {
    return {from_wire(wire.header.requestId), from_wire(wire.data)};
  }
};

template <>
struct Codec<peer::Reply> {
  using Wire = interop_BasicReply;
  static constexpr const dds_topic_descriptor_t* type = &interop_BasicReply_desc;

  static Wire encode(const peer::Reply& reply) {
    return {{to_wire(reply.related_id), interop_REMOTE_EX_OK}, to_wire(reply.data)};
  }
  static peer::Reply decode(const Wire& wire) {
    return {from_wire(wire.header.relatedRequestId), from_wire(wire.data), wire.header.remoteEx};
  }
};

template <>
struct Codec<peer::Reading> {
  using Wire = interop_Reading;
  static constexpr const dds_topic_descriptor_t* type = &interop_Reading_desc;

  static Wire encode(const peer::Reading& reading) {
    return {reading.sensor, reading.index, const_cast<char*>(reading.label.c_str()), reading.value,
            to_wire(reading.data)};
  }
  static peer::Reading decode(const Wire& wire) {
    return {wire.sensor, wire.index, wire.label, wire.value, from_wire(wire.data)};
  }
};

// What writers and readers have in common: waiting for their status to change.
class Endpoint {
 public:
  explicit Endpoint(dds_entity_t entity)
      : entity_(entity),
        waitset_(checked(dds_create_waitset(dds_get_participant(entity)), "create a waitset")) {
    checked(dds_waitset_attach(waitset_, entity_, 0), "attach to a waitset");
  }

 protected:
  // `done` must reset `status`, as reading it does, or the wait would spin.
  bool wait_until(std::uint32_t status, Clock::time_point deadline, auto done) const {
    checked(dds_set_status_mask(entity_, status), "set a status mask");
    while (!done()) {
      if (Clock::now() >= deadline) return false;
      checked(dds_waitset_wait(waitset_, nullptr, 0, peer::time_until(deadline).count()), "wait");
    }
    return true;
  }

  dds_entity_t entity() const { return entity_; }

 private:
  dds_entity_t entity_;
  dds_entity_t waitset_;
};

template <class Message>
class Writer : Endpoint {
 public:
  using Endpoint::Endpoint;

  bool wait_for_match(Clock::time_point deadline) const {
    return wait_until(DDS_PUBLICATION_MATCHED_STATUS, deadline, [this] {
      dds_publication_matched_status_t status{};
      checked(dds_get_publication_matched_status(entity(), &status), "get a writer's matches");
      return status.current_count > 0;
    });
  }

  void write(const Message& message) const {
    const auto wire = Codec<Message>::encode(message);
    checked(dds_write(entity(), &wire), "write");
  }

  void write_and_dispose(const Message& message) const {
    const auto wire = Codec<Message>::encode(message);
    checked(dds_writedispose(entity(), &wire), "write and dispose");
  }

  void assert_liveliness() const { checked(dds_assert_liveliness(entity()), "assert liveliness"); }

  peer::Guid guid() const {
    dds_guid_t result{};
    checked(dds_get_guid(entity(), &result), "get a writer's GUID");
    return std::to_array(result.v);
  }
};

template <class Message>
class Reader : Endpoint {
 public:
  using Endpoint::Endpoint;

  bool wait_for_match(Clock::time_point deadline) const {
    return wait_until(DDS_SUBSCRIPTION_MATCHED_STATUS, deadline, [this] {
      dds_subscription_matched_status_t status{};
      checked(dds_get_subscription_matched_status(entity(), &status), "get a reader's matches");
      return status.current_count > 0;
    });
  }

  bool has_live_writer() const {
    dds_liveliness_changed_status_t status{};
    checked(dds_get_liveliness_changed_status(entity(), &status), "get a reader's liveliness");
    return status.alive_count > 0;
  }

  std::vector<Message> take(Clock::time_point deadline) const {
    std::vector<Message> messages;
    wait_until(DDS_DATA_AVAILABLE_STATUS, deadline, [&] { return !(messages = take_now()).empty(); });
    return messages;
  }

 private:
  std::vector<Message> take_now() const {
    std::vector<Message> messages;
    while (true) {
      void* loan = nullptr;
      dds_sample_info_t info{};
      if (checked(dds_take(entity(), &loan, &info, 1, 1), "take") == 0) return messages;
      // Samples without data only tell that a writer has left.
      if (info.valid_data) {
        messages.push_back(Codec<Message>::decode(*static_cast<typename Codec<Message>::Wire*>(loan)));
      }
      checked(dds_return_loan(entity(), &loan, 1), "return a loan");
    }
  }
};

auto endpoint_qos(Qos kind) {
  std::unique_ptr<dds_qos_t, decltype(&dds_delete_qos)> qos{dds_create_qos(), dds_delete_qos};
  dds_qset_reliability(qos.get(),
                       kind == Qos::best_effort ? DDS_RELIABILITY_BEST_EFFORT : DDS_RELIABILITY_RELIABLE,
                       std::chrono::nanoseconds(peer::max_blocking_time).count());
  dds_qset_history(qos.get(), DDS_HISTORY_KEEP_ALL, DDS_LENGTH_UNLIMITED);
  if (kind >= Qos::manual_by_participant) {
    dds_qset_liveliness(
        qos.get(),
        kind == Qos::manual_by_topic ? DDS_LIVELINESS_MANUAL_BY_TOPIC : DDS_LIVELINESS_MANUAL_BY_PARTICIPANT,
        std::chrono::nanoseconds(peer::liveliness_lease).count());
  }
  if (kind == Qos::transient_local) {
    dds_qset_durability(qos.get(), DDS_DURABILITY_TRANSIENT_LOCAL);
    // Cyclone takes what to keep for late joiners from this policy, by default one sample per instance.
    dds_qset_durability_service(qos.get(), 0, DDS_HISTORY_KEEP_ALL, DDS_LENGTH_UNLIMITED,
                                DDS_LENGTH_UNLIMITED, DDS_LENGTH_UNLIMITED, DDS_LENGTH_UNLIMITED);
  }
  return qos;
}

// By default a write blocks while as little as 30 kB is unacknowledged, so one slow or vanished reader
// would hold up a server.
std::string configuration() {
  const std::string watermarks =
      "<Internal><Watermarks><WhcHigh>64MB</WhcHigh><WhcHighInit>64MB</WhcHighInit>"
      "<WhcAdaptive>false</WhcAdaptive></Watermarks></Internal>";
  // An explicit configuration replaces the environment's, which is how tracing gets turned on.
  const char* from_environment = std::getenv("CYCLONEDDS_URI");
  return from_environment != nullptr ? watermarks + "," + from_environment : watermarks;
}

class Participant {
 public:
  Participant()
      : domain_(checked(dds_create_domain(peer::domain, configuration().c_str()), "create the domain")),
        participant_(
            checked(dds_create_participant(peer::domain, nullptr, nullptr), "create a participant")) {}
  Participant(const Participant&) = delete;
  Participant& operator=(const Participant&) = delete;
  ~Participant() { dds_delete(domain_); }

  template <class Message>
  Writer<Message> writer(const std::string& name, Qos qos) const {
    return Writer<Message>(
        checked(dds_create_writer(participant_, topic<Message>(name), endpoint_qos(qos).get(), nullptr),
                "create a writer"));
  }

  template <class Message>
  Reader<Message> reader(const std::string& name, Qos qos) const {
    return Reader<Message>(
        checked(dds_create_reader(participant_, topic<Message>(name), endpoint_qos(qos).get(), nullptr),
                "create a reader"));
  }

 private:
  template <class Message>
  dds_entity_t topic(const std::string& name) const {
    return checked(dds_create_topic(participant_, Codec<Message>::type, name.c_str(), nullptr, nullptr),
                   "create topic " + name);
  }

  dds_entity_t domain_;
  dds_entity_t participant_;
};

}  // namespace

int main(int argc, char** argv) { return peer::run(argc, argv, peer::play<Participant>); }
