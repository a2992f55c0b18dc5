// What a ReaderProxy puts on the wire: new data within the send window, repairs, GAPs and HEARTBEATs.

#include <wirecall/rtps/detail/writer.hpp>

namespace wirecall::rtps {

void ReaderProxy::send_data(MessageBuilder& out, Instant now) {
  drop_expired(now);
  if (!reliable_) return send_best_effort(out, now);
  // A reader that matches anew forgets what it had, so it would deliver twice whatever we had to send again.
  if (link_->must_restart(counts_) && writer_.is_at_rest_with(link_->peer().prefix))
    writer_.router_.restart_counts(link_->peer(), route_.writer, now);
  // A durable reader starts at the first number it is offered, so it needs no proof to be safe.
  if (proven_ || durable_) {
    send_repairs(out, now);
    send_new_data(out, now);
  }
  handle_timeout(now);
}

std::size_t ReaderProxy::send_window() const {
  constexpr std::size_t usual = std::size_t{192} << 10;
  // Loopback's are so large that the usual window would stall after three.
  constexpr std::size_t fewest_datagrams = 8;
  if (context_.limits.send_window) return *context_.limits.send_window;
  const std::size_t buffer = link_->peer().receive_buffer;
  if (buffer == 0) return usual;
  const std::size_t fragment = queue_.fragment_size();
  // The kernel's overhead may take half.
  return std::clamp(buffer / 2, fragment, std::max(usual, fewest_datagrams * fragment));
}

void ReaderProxy::send_new_data(MessageBuilder& out, Instant now) {
  const std::size_t window = send_window();
  std::size_t asked_at = queue_.bytes_in_flight();
  while (queue_.bytes_in_flight() < window && queue_.first_unsent() != queue_.end()) {
    const auto entry = queue_.first_unsent();
    if (entry->sent == 0 && !may_begin_sample()) return;
    if (entry->change->expiry <= now) {
      queue_.erase(entry);
      ++context_.counters.dropped.expired_samples;
      continue;
    }
    // Asking part-way brings the answer back while the rest of the window is still leaving.
    if (queue_.bytes_in_flight() >= asked_at + window / 3 && is_mid_sample()) {
      send_heartbeat_frag(out);
      asked_at = queue_.bytes_in_flight();
    }
    if (entry->sequence_number() > announced_ + 1) send_gap(out, announced_ + 1, entry->sequence_number());
    announced_ = entry->sequence_number();
    send_fragment(out, *entry, entry->sent + 1, now);
    queue_.mark_sent();
    need_heartbeat(Cause::data);
  }
}

// With no acknowledgements to go by, a large sample leaves at one window per interval, so as not to overflow
// the reader's socket.
void ReaderProxy::send_best_effort(MessageBuilder& out, Instant now) {
  constexpr std::chrono::milliseconds interval{1};
  if (timeout_ != never && now < timeout_ && !queue_.empty()) return;
  timeout_ = never;
  for (std::size_t sent = 0; !queue_.empty(); sent += queue_.fragment_size()) {
    if (sent >= send_window() && queue_.front().fragments > 1) {
      timeout_ = now + interval;
      return;
    }
    send_fragment(out, queue_.front(), queue_.front().sent + 1, now);
    queue_.mark_sent();
    if (queue_.first_unsent() != queue_.begin()) queue_.erase(queue_.begin());
  }
}

void ReaderProxy::send_repairs(MessageBuilder& out, Instant now) {
  repair_budget_ = send_window();
  SequenceNumber gap_end;
  const auto serve = [&](SequenceNumber number, const FragmentNumberSet* fragments) {
    if (number > announced_) {
      // The reader may know of it from before a rewind or a lost lease, and would go on asking.
      if (number > writer_.last_settled() || queue_.first_unsent() != queue_.end()) return;
      announced_ = writer_.last_settled();
    }
    auto entry = queue_.lower_bound(number);
    const bool is_held = entry != queue_.end() && entry->sequence_number() == number;
    if (is_held && entry->change->expiry > now) return repair(out, *entry, fragments, now);
    if (fragments == nullptr && number < gap_end) return;

    // The whole hole is declared, however far beyond the request it reaches.
    if (is_held) ++entry;
    gap_end = entry == queue_.end() ? announced_ + 1 : std::min(entry->sequence_number(), announced_ + 1);
    send_gap(out, number, gap_end);
    need_heartbeat(Cause::answer);
  };

  if (requested_) requested_->for_each([&](SequenceNumber number) { serve(number, nullptr); });
  for (const NackFrag& nack : requested_fragments_) serve(nack.sequence_number, &nack.missing);
  requested_.reset();
  requested_fragments_.clear();
}

void ReaderProxy::repair(MessageBuilder& out, SendQueue::Entry& entry, const FragmentNumberSet* missing,
                         Instant now) {
  if (entry.repaired_at >= now - link_->peer().round_trip.repair_holdoff(entry.repairs)) return;

  const auto resend = [&](FragmentNumber fragment) {
    // Other stacks also ask for the fragments that the window has not let out yet.
    if (fragment > entry.sent || repair_budget_ == 0) return;
    const std::size_t size = std::min<std::size_t>(entry.change->payload.size(), queue_.fragment_size());
    repair_budget_ -= std::min(repair_budget_, size);
    send_fragment(out, entry, fragment, now);
    if (std::exchange(entry.repaired_at, now) != now) ++entry.repairs;
    ++context_.counters.retransmissions;
    need_heartbeat(Cause::answer);
  };
  if (missing != nullptr) return missing->for_each(resend);
  queue_.mark_received(entry, 0);
  for (FragmentNumber fragment = 1; fragment <= entry.sent && repair_budget_ != 0; ++fragment)
    resend(fragment);
}

void ReaderProxy::send_fragment(MessageBuilder& out, const SendQueue::Entry& entry, FragmentNumber fragment,
                                Instant now) {
  const Change& change = *entry.change;
  Data data{route_, change.sequence_number(), change.qos, change.payload.bytes()};
  if (data.qos.call && change.deadline != never) data.qos.call->time_left = change.deadline - now;
  if (entry.fragments == 1) return out.add(data, change.timestamp, entry.change);

  const std::uint16_t size = queue_.fragment_size();
  data.payload = data.payload.subspan(std::size_t{fragment - 1} * size);
  data.payload = data.payload.first(std::min<std::size_t>(size, data.payload.size()));
  out.add(DataFrag{data, fragment, size, static_cast<std::uint32_t>(change.payload.size())}, change.timestamp,
          entry.change);
}

// Always a range, never a bitmap alone, which Fast DDS 3 ignores.
void ReaderProxy::send_gap(MessageBuilder& out, SequenceNumber start, SequenceNumber end) {
  out.add(Gap{route_, start, {end}});
}

// Other stacks ignore a HEARTBEAT_FRAG or answer it only to report loss. They are told of the whole sample
// instead, and show their progress by asking for the rest.
bool ReaderProxy::is_mid_sample() {
  const auto entry = queue_.first_unsent();
  return link_->peer().quirks.is_wirecall && entry != queue_.end() && entry->sent != 0;
}

void ReaderProxy::send_heartbeat_frag(MessageBuilder& out) {
  const auto entry = queue_.first_unsent();
  out.add(HeartbeatFrag{route_, entry->sequence_number(), entry->sent, counts_.next_for_fragments()});
}

void ReaderProxy::write_heartbeat(MessageBuilder& out, bool final) {
  const SequenceNumber last = is_mid_sample() ? announced_ - 1 : announced_;
  SequenceNumber first = last + 1;
  if (!queue_.empty()) first = std::min(first, queue_.front().sequence_number());
  if (durable_ && !writer_.retained_.empty())
    first = std::min(first, writer_.retained_.front()->sequence_number());
  out.add(Heartbeat{route_, first, last, counts_.next(), final});
}

}  // namespace wirecall::rtps
