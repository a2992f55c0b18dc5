// The part of Discovery that tells others that our writers are alive, and hears the same of theirs (RTPS
// 8.4.13).

#include <wirecall/discovery/detail/discovery.hpp>

namespace wirecall::discovery {
namespace {

// The kinds of a ParticipantMessageData. They follow the participant's prefix, as an entity id would.
constexpr rtps::EntityId automatic_update{1};
constexpr rtps::EntityId manual_update{2};

}  // namespace

// Fast DDS takes even an automatic writer for alive only from its data or from this message.
void Discovery::send_assertions(rtps::Instant now) {
  for (Assertion* const assertion : {&automatic_, &manual_}) {
    if (assertion->due > now) continue;
    assertion->due = rtps::never;
    if (assertion->leases.empty()) continue;
    const bool is_automatic = assertion == &automatic_;
    Duration shortest = Duration::infinite();
    for (const auto& [writer, lease] : assertion->leases) shortest = std::min(shortest, lease);
    // A manual assertion that has to wait for its message extends the lease by that time.
    assertion->next_allowed = now + shortest.to_chrono() / (is_automatic ? 3 : 8);
    if (is_automatic) assertion->due = assertion->next_allowed;

    const rtps::KeyHash key =
        rtps::Guid{context_.prefix, is_automatic ? automatic_update : manual_update}.octets();
    rtps::Buffer payload;
    rtps::ByteWriter out{payload, std::endian::little};
    out.write_octets(std::array<std::uint8_t, 4>{0, 1, 0, 0});  // CDR_LE
    out.write_octets(key);
    out.write(std::uint32_t{0});  // no further data
    participant_messages_.write(key, 0, std::move(payload), now, timestamp(now));
  }
}

// An automatic update needs no more than its arrival, which has renewed the sender's lease.
void Discovery::on_participant_message(const rtps::Change& change) {
  rtps::ByteReader in{change.payload.bytes(), std::endian::little};
  in.take(4);  // the encapsulation
  if (rtps::read_guid(in).entity != manual_update || change.qos.status != 0) return;
  rtps::Peer& peer = *participants_.at(change.identity.writer.prefix).peer;
  peer.asserted_at = peer.last_heard;
}

}  // namespace wirecall::discovery
