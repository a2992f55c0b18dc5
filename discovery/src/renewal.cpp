// The part of Discovery that has a Fast DDS participant match one of our endpoints anew. That is the only way
// to make it accept low counts again, which an endpoint needs after 2^32 HEARTBEATs or ACKNACKs.
#include <wirecall/discovery/detail/discovery.hpp>

#include "parameters.hpp"

namespace wirecall::discovery {

// One high count that arrived after the new match would undo it, so the last ones get time to be read.
void Discovery::on_counts_restarted(const rtps::GuidPrefix& peer, rtps::EntityId endpoint,
                                    rtps::Instant now) {
  constexpr std::chrono::milliseconds settling_time{30};
  const auto known = participants_.find(peer);
  if (known == participants_.end()) return;
  renewals_.push_back(
      {peer, {context_.prefix, endpoint}, now + settling_time + known->second.peer->round_trip.timeout(0)});
}

bool Discovery::advance(Renewal& renewal, rtps::Instant now) {
  if (!endpoints_.entries().contains(renewal.endpoint)) return true;
  BuiltinTopic& topic = topic_for(renewal.endpoint);
  const rtps::ReaderProxy* const reader = topic.reader_at(renewal.participant);
  if (reader == nullptr) {
    // The participant may return without having lost us, and then all must be done again.
    renewal = {renewal.participant, renewal.endpoint, now + std::chrono::seconds{1}};
    return std::ranges::count(lost_, renewal.participant) == 0;
  }
  renewal.due = now + std::chrono::milliseconds{2};
  if (!std::exchange(renewal.is_announced, true)) {
    context_.log.info("announcing the endpoint " + to_string(renewal.endpoint) + " anew to participant " +
                      to_string(renewal.participant) + ", because its counts have started again");
    topic.renew(renewal.endpoint.octets(), serialize_key(pid::endpoint_guid, renewal.endpoint),
                renewal.participant, now, timestamp(now));
  }
  return reader->queue().empty();
}

void Discovery::advance_renewals(rtps::Instant now) {
  for (auto it = renewals_.begin(); it != renewals_.end();) {
    if (now < it->due || !advance(*it, now)) {
      ++it;
      continue;
    }
    const auto known = participants_.find(it->participant);
    it = renewals_.erase(it);
    if (known == participants_.end() ||
        std::ranges::count(renewals_, known->first, &Renewal::participant) != 0)
      continue;
    known->second.peer->awaits_new_match = false;
    for (const auto& [pair, reader] : known->second.peer->readers) reader->resume();
  }
}

}  // namespace wirecall::discovery
