// What a ReaderProxy learns from its reader, and when it asks. What it sends is in reader_proxy_send.cpp.

#include <fmt/core.h>

#include <wirecall/rtps/detail/writer.hpp>

namespace wirecall::rtps {

ReaderProxy::ReaderProxy(Writer& writer, const RemoteEndpoint& reader, SequenceNumber start)
    : writer_{writer},
      context_{writer.router_.context()},
      link_{writer.router_.outbox().link_to(reader.peer, reader.locator, reader.traffic())},
      route_{reader.entity, writer.guid().entity},
      counts_{reader.peer->counts_for(route_.writer)},
      reliable_{reader.reliable},
      durable_{reader.durable},
      proven_{!reader.reliable},
      queue_{link_->datagram_size()},
      announced_{start},
      acknowledged_{start + 1} {
  link_->peer().readers[{route_.reader, route_.writer}] = this;
  solicit();
}

ReaderProxy::~ReaderProxy() {
  link_->forget(*this);
  link_->peer().readers.erase({route_.reader, route_.writer});
}

bool ReaderProxy::shares_stream_with(const RemoteEndpoint& other) const {
  return may_share_stream() && other.peer->quirks.readers_share_a_stream && other.locator == link_->locator();
}

bool ReaderProxy::shares_stream_with(const ReaderProxy& other) const {
  return may_share_stream() && other.may_share_stream() && other.link_->locator() == link_->locator();
}

bool ReaderProxy::is_silent_for(Duration length, Instant now) const {
  return unanswered_since_ != never && now >= after(unanswered_since_, length);
}

bool ReaderProxy::has_room(const Change& change) const {
  return context_.history_has_room(queue_.size(), queue_.bytes(), change.payload.size()) ||
         displaced_by_keep_last(queue_, change, writer_.options_.depth, &SendQueue::Entry::change) !=
             queue_.end();
}

bool ReaderProxy::blocks(const Change& change, Instant now) const {
  return !has_room(change) && !is_silent(now);
}

void ReaderProxy::make_room(const Change& change, Instant now) {
  // Discovery data is bounded by our own endpoints, and a peer that wakes up needs all of it.
  while (!has_room(change) && is_silent(now) && !is_builtin(route_.writer)) {
    queue_.erase(queue_.begin());
    if (is_worth_logging(++context_.counters.dropped.samples_for_silent_readers)) {
      context_.log.warning(
          fmt::format("reader {} is silent and its history is full: dropping its oldest samples",
                      to_string(Guid{link_->peer().prefix, route_.reader})));
    }
  }
}

void ReaderProxy::enqueue(const SharedChange& change, Urgency urgency, Instant now) {
  constexpr std::ptrdiff_t largest_batch = 16;
  constexpr std::size_t largest_batched = 2048;
  if (change->sequence_number() <= last_offered()) return;
  // A large sample that has begun to leave is finished. On a slow link none would ever arrive otherwise.
  const auto is_under_way = [](const SendQueue::Entry& entry) {
    return entry.fragments > 1 && entry.sent != 0;
  };
  const auto displaced = displaced_by_keep_last(queue_, *change, writer_.options_.depth,
                                                &SendQueue::Entry::change, is_under_way);
  const bool is_unseen = displaced != queue_.end() && displaced->is_first_of_instance && displaced->sent == 0;
  if (displaced != queue_.end()) queue_.erase(displaced);
  // Otherwise the goodbyes of short-lived endpoints would pile up for a peer that never acknowledges.
  if (is_unseen && change->qos.status != 0) return;
  queue_.push(change);
  if (is_unseen) note_new_instance();
  const bool waits = urgency == Urgency::with_next && change->payload.size() <= largest_batched &&
                     queue_.end() - queue_.first_unsent() < largest_batch;
  waits ? link_->send_soon(*this, now) : link_->send_now(*this);
}

bool ReaderProxy::retract(SequenceNumber number) {
  const auto entry = queue_.lower_bound(number);
  // A reader that shares its stream may be given the change through a sibling, and must not be told
  // otherwise.
  if (entry == queue_.end() || entry->sequence_number() != number || may_share_stream()) return false;
  const bool was_sent = entry->sent == entry->fragments;
  queue_.erase(entry);
  link_->send_now(*this);
  return !was_sent;
}

void ReaderProxy::probe() {
  if (!reliable_ || awaits_answer()) return;
  is_probed_ = true;
  solicit();
}

void ReaderProxy::doubt() {
  if (!reliable_) return;
  is_probed_ = is_in_doubt_ = true;
  solicit();
}

bool ReaderProxy::note_answer() {
  unanswered_since_ = never;
  unanswered_ = 0;
  if (std::exchange(is_probed_, false) && queue_.empty()) timeouts_ = 0;
  link_->peer().has_answered = true;
  return std::exchange(is_in_doubt_, false);
}

void ReaderProxy::solicit() {
  if (!awaits_answer()) return;
  if (stopwatch_) stopwatch_->crossed = true;
  need_heartbeat(Cause::demand);
  link_->send_now(*this);
}

void ReaderProxy::handle(const AckNack& acknack, Instant now) {
  if (!reliable_) return;
  if (acknack.is_preemptive()) {
    // The reader has only just matched us, so it may have seen no HEARTBEAT and be counting afresh.
    acknacks_ = {};
    nack_frags_ = {};
    if (stopwatch_) stopwatch_->crossed = true;
    need_heartbeat(Cause::answer);
    return link_->send_now(*this);
  }
  if (!acknacks_.accept(acknack.count, now)) return;
  const bool was_in_doubt = note_answer();

  // A reader cannot have what it was never told of.
  const SequenceNumber base = std::min(acknack.missing.base, announced_ + 1);
  if (report_.samples) take_report(now);
  acknowledge(base, now);
  report_.samples = acknack.missing;
  if (!acknack.missing.empty()) {
    if (durable_ && base < acknowledged_) rewind(base);
    stopwatch_.reset();
  } else if (!acknack.final) {
    need_heartbeat(Cause::answer);
  }
  // The usual end of a call leaves nothing to send, so the link needs no turn for it.
  if (proven_ && acknack.final && acknack.missing.empty() && !awaits_answer() &&
      link_->has_only_work_of(*this) && !link_->must_restart(counts_)) {
    take_report(now);
    handle_timeout(now);
  } else {
    link_->send_now(*this);
  }

  const bool is_new = !std::exchange(proven_, true);
  if (is_new) timeouts_ = 0;
  if (writer_.listener_ == nullptr) return;
  if (is_new) writer_.listener_->on_reader_proven({link_->peer().prefix, route_.reader});
  writer_.listener_->on_reader_answered(was_in_doubt);
}

void ReaderProxy::handle(const NackFrag& nack, Instant now) {
  constexpr std::size_t most_requests_per_turn = 64;
  if (!reliable_ || !nack_frags_.accept(nack.count, now)) return;
  if (note_answer() && writer_.listener_ != nullptr) writer_.listener_->on_reader_answered(true);

  // Only our own readers continue a list in a further NACK_FRAG. From others it is a newer report.
  const auto is_same_sample = [&](const NackFrag& other) {
    return other.sequence_number == nack.sequence_number;
  };
  if (!link_->peer().quirks.is_wirecall) std::erase_if(report_.fragments, is_same_sample);
  SendQueue::Entry* const entry = queue_.find(nack.sequence_number);
  if (entry != nullptr && std::ranges::none_of(report_.fragments, is_same_sample))
    queue_.mark_received(*entry, nack.missing.base - 1);
  if (report_.fragments.size() < most_requests_per_turn) report_.fragments.push_back(nack);
  stopwatch_.reset();
  link_->send_now(*this);
}

void ReaderProxy::take_report(Instant now) {
  report_.acknowledged = acknowledged_;
  if (flight_.take(report_, queue_, !relies_on_peer_, now) && !relies_on_peer_) {
    if (std::exchange(timeouts_, 0) == 0 && is_mid_sample()) link_->peer().round_trip.answered_in_time();
    timeout_ = now + time_for_answer();
  }
  // The window may be full of pieces that the reader cannot name. A repair that passes them shows that they
  // have left the network.
  const Quirks& quirks = link_->peer().quirks;
  may_probe_ = may_probe_ || (flight_.has_lost() && quirks.lists_all_that_it_lacks);
  // The end of a sample may be lost with its HEARTBEAT. Fast DDS answers late, so it is asked again at once.
  if (quirks.lists_all_that_it_lacks && !report_.fragments.empty() && !has_more())
    need_heartbeat(Cause::answer);
  report_.samples.reset();
  report_.fragments.clear();
}

// Our own data in the bottleneck's queue delays the answer by more than the smoothed round trip knows.
Nanoseconds ReaderProxy::time_for_answer() const {
  constexpr std::chrono::seconds longest{2};
  const Peer& peer = link_->peer();
  const Nanoseconds usual = peer.round_trip.timeout(timeouts_);
  if (!link_->control().is_loaded()) return usual;
  return std::max(usual, std::min<Nanoseconds>(
                             2 * link_->control().likely_round_trip() + peer.quirks.answer_delay, longest));
}

void ReaderProxy::acknowledge(SequenceNumber base, Instant now) {
  RoundTrip& round_trip = link_->peer().round_trip;
  if (stopwatch_ && base > stopwatch_->last) {
    const Nanoseconds elapsed = now - stopwatch_->started;
    if (!stopwatch_->crossed)
      stopwatch_->ambiguous ? round_trip.measured_ambiguously(elapsed) : round_trip.measured(elapsed);
    if (!stopwatch_->crossed && !stopwatch_->ambiguous && !proven_)
      link_->control().on_round_trip(elapsed, now);
    stopwatch_.reset();
  }
  if (base <= acknowledged_) return;
  acknowledged_ = base;
  while (!queue_.empty() && queue_.front().sequence_number() < base) queue_.erase(queue_.begin());
  // The reader is making progress, so what is left need not sit out a long back-off.
  if (std::exchange(timeouts_, 0) != 0) timeout_ = std::min(timeout_, now + round_trip.timeout(0));
}

// The reader lost us when its lease ran out, and has found us again with nothing.
void ReaderProxy::rewind(SequenceNumber base) {
  std::vector<SharedChange> changes = writer_.retained_for({link_->peer().prefix, route_.reader});
  for (const auto& entry : queue_) changes.push_back(entry.change);
  std::ranges::sort(changes, {}, &Change::sequence_number);

  queue_.clear();
  flight_.clear();
  acknowledged_ = base;
  announced_ = base - 1;
  for (const auto& change : changes) enqueue(change);
}

void ReaderProxy::drop_expired(Instant now) {
  while (!queue_.empty() && queue_.front().change->expiry <= now) {
    queue_.erase(queue_.begin());
    ++context_.counters.dropped.expired_samples;
  }
}

void ReaderProxy::handle_timeout(Instant now) {
  // Fewer, or sooner, is no more than loss or a thread that was scheduled late.
  constexpr unsigned unanswered_for_doubt = 3;
  constexpr std::chrono::milliseconds silence_for_doubt{20};
  if (!awaits_answer()) {
    flight_.clear();
    timeout_ = never;
    unanswered_since_ = never;
    unanswered_ = 0;
    relies_on_peer_ = false;
    if (!stopwatch_ || stopwatch_->last >= acknowledged_) stopwatch_.reset();
  } else if (timeout_ <= now) {
    ++timeouts_;
    if (++unanswered_ >= unanswered_for_doubt && is_silent_for(silence_for_doubt, now))
      is_probed_ = is_in_doubt_ = true;
    need_heartbeat(Cause::demand);
    if (link_->peer().quirks.asks_only_once) {
      // It may be waiting for a repair that was lost, or for the fragment that we announced ahead.
      flight_.give_up_on_reported(now);
      may_probe_ = true;
    }
  }
  flight_.forget_old(now);
}

// If the datagram also carries an acknowledgement that the peer is waiting for, the peer's timer covers its
// loss: the peer will ask again, and our answer reminds it of this data. The HEARTBEAT is then final and our
// own timer long, so the acknowledgement can ride with the peer's next request instead of being a third
// datagram.
void ReaderProxy::send_heartbeat(MessageBuilder& out, Instant now, bool carries_ack) {
  const Cause cause = std::exchange(cause_, Cause::none);
  heartbeat_just_sent_ = cause != Cause::none;
  if (cause == Cause::none) return;
  if (!awaits_answer()) return write_heartbeat(out, true);

  const bool is_routine = has_more() && (cause == Cause::data || cause == Cause::repair);
  // A report on most of what is in flight is on its way, and the next can wait until there is more to report.
  const Quirks& quirks = link_->peer().quirks;
  if (is_routine && unasked_bytes_ < std::min(flight_.bytes(), link_->control().report_interval()) &&
      (quirks.is_wirecall || (cause == Cause::data && !quirks.asks_only_once))) {
    timeout_ = std::min(timeout_, now + time_for_answer());
    unanswered_since_ = std::min(unanswered_since_, now);
    relies_on_peer_ = false;
    return;
  }
  // Only an answer that was asked for measures the round trip.
  relies_on_peer_ =
      carries_ack && cause == Cause::data && !has_more() && proven_ && link_->peer().round_trip.is_known();
  relies_on_peer_ ? write_heartbeat(out, true) : ask_for_report(out, is_routine);

  timeout_ = now + time_for_answer();
  unanswered_since_ = std::min(unanswered_since_, now);
  if (relies_on_peer_) {
    timeout_ += 2 * lazy_ack_delay;
  } else if (!stopwatch_ && !is_mid_sample()) {
    stopwatch_ = Stopwatch{announced_, now, timeouts_ != 0 && cause == Cause::demand};
  } else if (stopwatch_ && cause == Cause::demand) {
    stopwatch_ = Stopwatch{announced_, now, true, stopwatch_->crossed && timeouts_ == 0};
  }
}

void ReaderProxy::remind(MessageBuilder& out) {
  if (relies_on_peer_ && !heartbeat_just_sent_) write_heartbeat(out, true);
}

Instant ReaderProxy::deadline() const {
  return queue_.empty() ? timeout_ : std::min(timeout_, queue_.front().change->expiry);
}

}  // namespace wirecall::rtps
