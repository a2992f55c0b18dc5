#include <wirecall/rtps/detail/reader_proxy.hpp>
#include <wirecall/rtps/detail/writer_proxy.hpp>

namespace wirecall::rtps {
namespace {

/// Hands one peer's submessages to our proxies of its endpoints.
struct Delivery {
  Peer& peer;
  const Envelope& envelope;
  Instant now;

  template <class Handle>
  void to_readers(const Route& route, Handle&& handle) const {
    auto it = peer.writers.lower_bound({route.writer, route.reader});
    for (; it != peer.writers.end() && it->first.first == route.writer; ++it) {
      if (route.reader != EntityId::unknown && route.reader != it->first.second) break;
      handle(*it->second);
    }
  }

  template <class Message>
  void to_writer(const Message& message) const {
    const auto it = peer.readers.find({message.route.reader, message.route.writer});
    if (it != peer.readers.end()) it->second->handle(message, now);
  }

  bool is_for_one_reader(const Route& route) const {
    if (route.reader != EntityId::unknown) return true;
    int readers = 0;
    to_readers(route, [&](WriterProxy&) { ++readers; });
    return readers == 1 && envelope.destination != GuidPrefix{};
  }

  // Whichever writer it is from, even one that we do not know yet.
  void note_timestamp(const Data& data) const {
    if (peer.quirks.offers_old_samples && data.route.reader == EntityId::unknown &&
        envelope.timestamp != Timestamp{})
      peer.clock.note(envelope.timestamp, now);
  }

  void operator()(const Data& data) const {
    note_timestamp(data);
    to_readers(data.route, [&](WriterProxy& proxy) { proxy.handle(data, envelope.timestamp, now); });
  }
  void operator()(const DataFrag& frag) const {
    note_timestamp(frag.data);
    to_readers(frag.data.route, [&](WriterProxy& proxy) { proxy.handle(frag, envelope.timestamp, now); });
  }
  void operator()(const Heartbeat& heartbeat) const {
    const bool directed = is_for_one_reader(heartbeat.route);
    to_readers(heartbeat.route, [&](WriterProxy& proxy) { proxy.handle(heartbeat, directed, now); });
  }
  void operator()(const HeartbeatFrag& heartbeat) const {
    to_readers(heartbeat.route, [&](WriterProxy& proxy) { proxy.handle(heartbeat, now); });
  }
  void operator()(const Gap& gap) const {
    to_readers(gap.route, [&](WriterProxy& proxy) { proxy.handle(gap, now); });
  }
  void operator()(const AckNack& acknack) const { to_writer(acknack); }
  void operator()(const NackFrag& nack) const { to_writer(nack); }
};

// Pieces from a stranger would have to be kept before anything is known of it.
void report_fragmented_announcement(Context& context, const Submessage& submessage, const Locator& source) {
  const auto* const piece = std::get_if<DataFrag>(&submessage);
  if (piece == nullptr || piece->data.route.writer != EntityId::spdp_writer || piece->first_fragment != 1)
    return;
  if (!is_worth_logging(++context.counters.dropped.excess_announcements)) return;
  context.log.warning("ignoring the participant at " + to_string(source) + ": its announcement of " +
                      std::to_string(piece->sample_size) +
                      " bytes is in fragments, and the limit is one datagram; shorten its user data and "
                      "properties, or raise its fragment size");
}

}  // namespace

std::shared_ptr<Peer> Router::add_peer(const GuidPrefix& prefix, VendorId vendor, Instant now) {
  auto peer = std::make_shared<Peer>(
      Peer{.prefix = prefix, .quirks = rtps::quirks_of(vendor, context_.vendor), .last_heard = now});
  peer->count_origins.user = context_.count_origin;
  const auto lost = std::ranges::find(lost_peers_, prefix, [](const auto& entry) { return entry.first; });
  if (lost != lost_peers_.end()) {
    peer->count_origins = lost->second;
    lost_peers_.erase(lost);
  }
  return peers_[prefix] = std::move(peer);
}

void Router::remove_peer(const GuidPrefix& prefix, bool may_return) {
  const auto removed = peers_.extract(prefix);
  if (!removed || !may_return) return;
  CountOrigins highest;
  for (const auto& [endpoint, counts] : removed.mapped()->counts)
    highest.of(endpoint) = std::max(highest.of(endpoint), counts.highest());
  if (lost_peers_.size() >= context_.limits.max_participants) lost_peers_.erase(lost_peers_.begin());
  lost_peers_.emplace_back(prefix, highest);
}

void Router::restart_counts(Peer& peer, EntityId endpoint, Instant now) {
  peer.counts_for(endpoint) = Counts{};
  peer.awaits_new_match = true;
  if (listener_ != nullptr) listener_->on_counts_restarted(peer.prefix, endpoint, now);
}

void Router::forget_counts(EntityId endpoint) {
  for (const auto& [prefix, peer] : peers_) peer->counts.erase(endpoint);
}

void Router::read_clock(Peer& peer, Instant now) {
  if (peer.clock.is_known() || peer.clock.is_awaited(now) || listener_ == nullptr) return;
  if (listener_->ask_for_timestamp(peer.prefix)) peer.clock.await(now + std::chrono::milliseconds{500});
}

const Peer* Router::find_peer(const GuidPrefix& prefix) const {
  const auto peer = peers_.find(prefix);
  return peer == peers_.end() ? nullptr : peer->second.get();
}

Quirks Router::quirks_of(const GuidPrefix& prefix) const {
  const Peer* const peer = find_peer(prefix);
  return peer == nullptr ? Quirks{} : peer->quirks;
}

Instant Router::last_heard(const GuidPrefix& prefix) const {
  const Peer* const peer = find_peer(prefix);
  return peer == nullptr ? Instant{} : peer->last_heard;
}

std::vector<Counters::Path> Router::paths(const std::optional<GuidPrefix>& only_to) const {
  std::vector<Counters::Path> all;
  for (const auto& [prefix, peer] : peers_) {
    for (const auto& weak : peer->links) {
      const auto link = weak.lock();
      if (link == nullptr || link->traffic() != Link::Traffic::user || link->totals.sent == 0 ||
          only_to.value_or(prefix) != prefix)
        continue;
      const CongestionControl& control = link->control();
      all.push_back({to_string(link->locator()), control.round_trip(), control.least_round_trip(),
                     static_cast<std::uint64_t>(control.delivery_rate()), link->totals.sent,
                     link->totals.lost});
    }
  }
  return all;
}

void Router::receive(Bytes datagram, const Locator& source, Instant now) {
  ++context_.counters.datagrams_received;
  MessageParser parser{datagram, context_.vendor};
  Peer* peer = nullptr;
  while (const auto submessage = parser.next()) {
    const Envelope& envelope = parser.envelope();
    if (envelope.destination != context_.prefix && envelope.destination != GuidPrefix{}) continue;

    const auto* data = std::get_if<Data>(&*submessage);
    if (data != nullptr && data->route.writer == EntityId::spdp_writer) {
      if (listener_ != nullptr) listener_->on_announcement(envelope, *data, source, now);
      peer = nullptr;  // it may just have been added or removed
      continue;
    }
    if (peer == nullptr || peer->prefix != envelope.source) {
      const auto known = peers_.find(envelope.source);
      peer = known == peers_.end() ? nullptr : known->second.get();
    }
    if (peer == nullptr) {
      report_fragmented_announcement(context_, *submessage, source);
      continue;
    }
    peer->last_heard = now;
    peer->heard_from = source;
    std::visit(Delivery{*peer, envelope, now}, *submessage);
  }
  if (parser.malformed() && is_worth_logging(++context_.counters.dropped.malformed_messages)) {
    context_.log.info("dropped a malformed RTPS message from " + to_string(source));
  }
}

}  // namespace wirecall::rtps
