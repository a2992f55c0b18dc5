// What a ReaderProxy puts on the wire: repairs and new data as far as the link allows, GAPs and HEARTBEATs.
#include <wirecall/rtps/detail/writer.hpp>

namespace wirecall::rtps {

void ReaderProxy::begin_turn(MessageBuilder& out, Instant now) {
  drop_expired(now);
  if (std::exchange(owes_liveliness_, false)) {
    // Fast DDS heeds the flag only in a final HEARTBEAT.
    Heartbeat heartbeat = next_heartbeat(true);
    heartbeat.liveliness = true;
    out.add(heartbeat);
  }
  if (!reliable_) {
    if (timeout_ == never || timeout_ <= now || queue_.empty()) {
      timeout_ = never;
      unasked_bytes_ = 0;
    }
    return;
  }
  if (!report_.empty()) {
    send_requested_gaps(out, now);
    take_report(now);
  }
  handle_timeout(now);
  // A reader that matches anew forgets what it had, so it would deliver twice whatever we had to send again.
  if (link_->must_restart(counts_) && writer_.is_at_rest_with(link_->peer().prefix))
    writer_.router_.restart_counts(link_->peer(), route_.writer, now);
}

bool ReaderProxy::send_next(MessageBuilder& out, Instant now) {
  if (!reliable_) return send_best_effort(out, now);
  if (!may_have_data()) return false;
  for (; flight_.has_lost(); flight_.take_first_lost(1)) {
    const auto [piece, repairs] = flight_.first_lost();
    const SendQueue::Entry* const entry = queue_.find(piece.number);
    if (entry == nullptr || entry->change->expiry <= now) continue;
    if (!make_way_for(out, *entry, now)) return false;
    // A second repair goes alone, since the path may not pass bundles at all.
    const FragmentNumber count = flight_.take_first_lost(repairs == 0 ? most_in_bundle(now) : 1);
    send_pieces(out, *entry, piece.fragment, count, repairs + 1, now);
    context_.counters.retransmissions += count;
    need_heartbeat(Cause::repair);
    return true;
  }
  return send_new(out, now);
}

// Unset, the ceiling matters only to a reader that is full or silent. It leaves room for a few rounds of
// repair.
std::size_t ReaderProxy::send_window() const {
  constexpr std::size_t least = std::size_t{192} << 10;
  return context_.limits.send_window.value_or(std::max(least, 4 * link_->control().window()));
}

// One datagram for each reader is always allowed, so a small call never waits for another writer's large
// sample.
bool ReaderProxy::make_way_for(MessageBuilder& out, const SendQueue::Entry& entry, Instant now) {
  const std::size_t size = entry.fragments == 1 ? entry.change->payload.size() : link_->datagram_size();
  const bool is_exempt = flight_.bytes() + size <= link_->datagram_size() || std::exchange(may_probe_, false);
  if (!is_exempt && !link_->may_send_reliably(out, now)) return false;
  // Asking part-way brings the answer back while the rest of the window is still leaving.
  if (unasked_bytes_ >= link_->control().report_interval()) ask_for_report(out, true);
  return true;
}

bool ReaderProxy::send_new(MessageBuilder& out, Instant now) {
  auto entry = queue_.first_unsent();
  for (; entry != queue_.end() && entry->change->expiry <= now; entry = queue_.first_unsent()) {
    queue_.erase(entry);
    ++context_.counters.dropped.expired_samples;
  }
  if (entry == queue_.end() || queue_.unacknowledged_bytes() >= send_window()) return false;
  if ((entry->sent == 0 && !may_begin_sample()) || !make_way_for(out, *entry, now)) return false;

  if (entry->sequence_number() > announced_ + 1) send_gap(out, announced_ + 1, entry->sequence_number());
  announced_ = entry->sequence_number();
  const FragmentNumber count = std::min(most_in_bundle(now), entry->fragments - entry->sent);
  send_pieces(out, *entry, entry->sent + 1, count, 0, now);
  for (FragmentNumber i = 0; i < count; ++i) queue_.mark_sent();
  need_heartbeat(Cause::data);
  return true;
}

FragmentNumber ReaderProxy::most_in_bundle(Instant now) const {
  if (!detail::moves_bulk || !link_->peer().quirks.wants_bundles) return 1;
  const std::size_t size = std::min(link_->bundling.size(link_->control(), now), send_window() / 4);
  return std::max(static_cast<FragmentNumber>(size / link_->datagram_size()), FragmentNumber{1});
}

// With no acknowledgements to go by, a large sample leaves as fast as our socket takes it, but no faster than
// the reader's socket can be expected to be emptied.
bool ReaderProxy::send_best_effort(MessageBuilder& out, Instant now) {
  constexpr std::chrono::milliseconds interval{1};
  constexpr std::size_t most_datagrams = 8;
  if (queue_.empty() || timeout_ != never) return false;
  const SendQueue::Entry& entry = queue_.front();
  const std::size_t for_each_interval = context_.limits.send_window.value_or(
      std::min(link_->peer().room_in_socket(),
               std::max(std::size_t{192} << 10, most_datagrams * link_->datagram_size())));
  if ((entry.fragments > 1 && unasked_bytes_ >= for_each_interval) ||
      !link_->has_room_in_socket(out, entry.fragments > 1 ? Load::unbounded : Load::moderate, now)) {
    timeout_ = now + interval;
    return false;
  }
  unasked_bytes_ += write_pieces(out, entry, entry.sent + 1, 1, now);
  queue_.mark_sent();
  if (queue_.first_unsent() != queue_.begin()) queue_.erase(queue_.begin());
  return true;
}

void ReaderProxy::send_requested_gaps(MessageBuilder& out, Instant now) {
  if (!may_have_data()) return;
  SequenceNumber gap_end;
  const auto serve = [&](SequenceNumber number) {
    if (number > announced_) {
      // The reader may know of it from before a rewind or a lost lease, and would go on asking.
      if (number > writer_.last_settled() || queue_.first_unsent() != queue_.end()) return;
      announced_ = writer_.last_settled();
    }
    auto entry = queue_.lower_bound(number);
    const bool is_held = entry != queue_.end() && entry->sequence_number() == number;
    if ((is_held && entry->change->expiry > now) || number < gap_end) return;
    // The whole hole is declared, however far beyond the request it reaches.
    if (is_held) ++entry;
    gap_end = entry == queue_.end() ? announced_ + 1 : std::min(entry->sequence_number(), announced_ + 1);
    send_gap(out, number, gap_end);
    need_heartbeat(Cause::answer);
  };
  if (report_.samples) report_.samples->for_each(serve);
  gap_end = {};
  for (const NackFrag& nack : report_.fragments) serve(nack.sequence_number);
}

std::size_t ReaderProxy::write_pieces(MessageBuilder& out, const SendQueue::Entry& entry,
                                      FragmentNumber first, FragmentNumber count, Instant now) {
  // What a DATA or a DATA_FRAG takes beside its payload, with the usual inline QoS.
  constexpr std::size_t headers = 96;
  const Change& change = *entry.change;
  Data data{route_, change.sequence_number(), change.qos, change.payload.bytes()};
  if (data.qos.call && change.deadline != never) data.qos.call->time_left = change.deadline - now;
  if (entry.fragments == 1) {
    out.add(data, change.timestamp, entry.change);
  } else {
    data.payload = data.payload.subspan(std::size_t{first - 1} * entry.fragment_size);
    data.payload =
        data.payload.first(std::min(std::size_t{count} * entry.fragment_size, data.payload.size()));
    out.add(DataFrag{data, first, entry.fragment_size, static_cast<std::uint32_t>(change.payload.size())},
            change.timestamp, entry.change);
  }
  link_->note_sent(headers + data.payload.size());
  return headers + data.payload.size();
}

void ReaderProxy::send_pieces(MessageBuilder& out, const SendQueue::Entry& entry, FragmentNumber first,
                              FragmentNumber count, unsigned repairs, Instant now) {
  using enum Flight::Shape;
  const std::size_t size = write_pieces(out, entry, first, count, now);
  const Flight::Shape shape = entry.fragments == 1 ? whole_sample : count == 1 ? fragment : bundle;
  for (FragmentNumber i = 0; i < count; ++i)
    flight_.add({entry.sequence_number(), first + i}, shape, size / count, repairs, now);
  unasked_bytes_ += size;
}

// Always a range, never a bitmap alone, which Fast DDS 3 ignores.
void ReaderProxy::send_gap(MessageBuilder& out, SequenceNumber start, SequenceNumber end) {
  out.add(Gap{route_, start, {end}});
}

// Fast DDS ignores a HEARTBEAT_FRAG. It and unknown stacks are told of the whole sample instead, and show
// their progress by asking for the rest.
bool ReaderProxy::is_mid_sample() {
  const auto entry = queue_.first_unsent();
  const Quirks& quirks = link_->peer().quirks;
  return (quirks.is_wirecall || quirks.asks_only_once) && entry != queue_.end() && entry->sent != 0;
}

// Cyclone says how far it has got only by asking for a fragment, and then keeps quiet until it has that
// fragment. So it is told of just one more than has left.
void ReaderProxy::ask_for_report(MessageBuilder& out, bool is_routine) {
  unasked_bytes_ = 0;
  const Quirks& quirks = link_->peer().quirks;
  if (is_mid_sample()) {
    const auto entry = queue_.first_unsent();
    out.add(HeartbeatFrag{route_, entry->sequence_number(), entry->sent + (quirks.asks_only_once ? 1 : 0),
                          counts_.next_for_fragments()});
    if (quirks.is_wirecall && is_routine && proven_) return;
  }
  write_heartbeat(out, false);
}

Heartbeat ReaderProxy::next_heartbeat(bool final) {
  const SequenceNumber last = is_mid_sample() ? announced_ - 1 : announced_;
  SequenceNumber first = last + 1;
  if (!queue_.empty()) first = std::min(first, queue_.front().sequence_number());
  if (durable_ && !writer_.retained_.empty())
    first = std::min(first, writer_.retained_.front()->sequence_number());
  return {route_, first, last, counts_.next(), final};
}

void ReaderProxy::write_heartbeat(MessageBuilder& out, bool final) {
  if (final) unasked_bytes_ = 0;
  out.add(next_heartbeat(final));
}

}  // namespace wirecall::rtps
