#include <wirecall/rtps/detail/writer.hpp>

namespace wirecall::rtps {
namespace {

void give(ReaderProxy& proxy, const SharedChange& change, Instant now, Urgency urgency = Urgency::now) {
  proxy.make_room(*change, now);
  proxy.enqueue(change, urgency, now);
}

}  // namespace

Writer::Writer(Router& router, EntityId id, Options options, Listener* listener)
    : router_{router},
      guid_{router.context().prefix, id},
      options_{options},
      listener_{listener},
      last_{router.context().number_origin} {}

Writer::~Writer() {
  readers_.clear();
  router_.forget_counts(guid_.entity);
}

std::vector<SharedChange> Writer::retained_for(const Guid& reader) const {
  std::vector<SharedChange> changes;
  for (const SharedChange& change : retained_) {
    if (SharedChange tailored = tailor(reader, change)) changes.push_back(std::move(tailored));
  }
  return changes;
}

const Change* Writer::retained(const KeyHash& instance) const {
  const auto found = std::ranges::find(retained_.rbegin(), retained_.rend(), instance, &Change::instance);
  return found == retained_.rend() ? nullptr : found->get();
}

bool Writer::is_at_rest_with(const GuidPrefix& participant) const {
  for (auto it = readers_.lower_bound({participant}); it != readers_.end() && it->first.prefix == participant;
       ++it) {
    if (!it->second.queue().empty() && it->second.queue().front().sent != 0) return false;
  }
  return true;
}

void Writer::match(const RemoteEndpoint& reader) {
  std::vector<SharedChange> backlog;
  if (reader.durable) backlog = retained_for(reader.guid());
  if (reader.peer->quirks.readers_share_a_stream) {
    // A GAP to the new reader must not cover what another in its process is still waiting for.
    for (const auto& [guid, sibling] : readers_) {
      if (!sibling.shares_stream_with(reader)) continue;
      for (const auto& entry : sibling.queue()) backlog.push_back(entry.change);
    }
    std::ranges::sort(backlog, {}, &Change::sequence_number);
  }

  SequenceNumber start = last_settled();
  if (!backlog.empty()) start = std::min(start, backlog.front()->sequence_number() - 1);
  ReaderProxy& proxy = readers_.try_emplace(reader.guid(), *this, reader, start).first->second;
  for (const auto& change : backlog) proxy.enqueue(change);
}

bool Writer::is_proven(const Guid& reader) const {
  const auto it = readers_.find(reader);
  return it != readers_.end() && it->second.is_proven();
}

ReaderProxy* Writer::find(const Guid& reader) {
  const auto it = readers_.find(reader);
  return it == readers_.end() ? nullptr : &it->second;
}

bool Writer::has_room(const Change& change, Instant now) const {
  const bool can_retain =
      router_.context().history_has_room(retained_.size(), retained_bytes_, change.payload.size()) ||
      displaced_by_keep_last(retained_, change, options_.depth) != retained_.end();
  return can_retain && std::ranges::none_of(
                           readers_, [&](const auto& reader) { return reader.second.blocks(change, now); });
}

bool Writer::has_room(const Change& change, std::span<const Guid> readers, Instant now) const {
  return std::ranges::none_of(readers, [&](const Guid& reader) {
    const auto it = readers_.find(reader);
    return it != readers_.end() && it->second.blocks(change, now);
  });
}

void Writer::write(Change change, Instant now) {
  const SharedChange shared = recycled::make_shared<Change>(std::move(change));
  const bool is_first = options_.transient_local && retain(shared);
  for (auto& [guid, proxy] : readers_) {
    const SharedChange tailored = tailor(guid, shared);
    if (tailored == nullptr) continue;
    give(proxy, tailored, now);
    if (is_first && options_.omits_unseen_instances) proxy.note_new_instance();
  }
}

SharedChange Writer::write(Change change, std::span<const Guid> readers, Instant now, Urgency urgency) {
  SharedChange shared = recycled::make_shared<Change>(std::move(change));
  for (const Guid& reader : readers) {
    const auto addressed = readers_.find(reader);
    if (addressed == readers_.end()) continue;
    give(addressed->second, shared, now, urgency);
    if (!addressed->second.may_share_stream()) continue;
    for (auto& [guid, sibling] : readers_) {
      if (guid != reader && sibling.shares_stream_with(addressed->second)) give(sibling, shared, now);
    }
  }
  return shared;
}

bool Writer::retain(const SharedChange& change) {
  // The end of an instance means nothing to a reader that never saw it, so it only clears the history.
  const bool ends_instance = change->qos.status != 0;
  bool is_first = true;
  for (;; is_first = false) {
    const auto displaced = displaced_by_keep_last(retained_, *change, ends_instance ? 1 : options_.depth);
    if (displaced == retained_.end()) break;
    retained_bytes_ -= (*displaced)->payload.size();
    retained_.erase(displaced);
  }
  if (ends_instance) return false;
  retained_.push_back(change);
  retained_bytes_ += change->payload.size();
  return is_first;
}

void Writer::drop_expired(Instant now) {
  while (!retained_.empty() && retained_.front()->expiry <= now) {
    retained_bytes_ -= retained_.front()->payload.size();
    retained_.pop_front();
  }
}

bool Writer::is_acknowledged(Duration patience, Instant now) const {
  return std::ranges::all_of(readers_, [&](const auto& reader) {
    return reader.second.queue().empty() || reader.second.is_silent_for(patience, now);
  });
}

void Writer::solicit_acknowledgements() {
  for (auto& [guid, proxy] : readers_) {
    if (!proxy.queue().empty()) proxy.solicit();
  }
}

void Writer::assert_liveliness() {
  for (auto& [guid, proxy] : readers_) proxy.assert_liveliness();
}

}  // namespace wirecall::rtps
