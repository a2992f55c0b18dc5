// What a WriterProxy does with what arrives. What it answers is in writer_proxy_send.cpp.
#include <fmt/core.h>

#include <wirecall/rtps/detail/reader.hpp>

namespace wirecall::rtps {

WriterProxy::WriterProxy(Reader& reader, const RemoteEndpoint& writer, SequenceNumber next)
    : reader_{reader},
      context_{reader.router_.context()},
      link_{reader.router_.outbox().link_to(writer.peer, writer.locator, writer.traffic())},
      route_{reader.guid().entity, writer.entity},
      counts_{writer.peer->counts_for(route_.reader)},
      reliable_{writer.reliable},
      proven_{!writer.reliable},
      window_{context_, next},
      asserted_at_{writer.peer->last_heard} {
  link_->peer().writers[{route_.writer, route_.reader}] = this;
  if (!reader.creation_ || !reliable_ || writer.durable || !writer.peer->quirks.offers_old_samples)
    last_at_match_ = SequenceNumber{};
  if (reliable_) link_->send_now(*this);
}

WriterProxy::~WriterProxy() {
  link_->forget(*this);
  link_->peer().writers.erase({route_.writer, route_.reader});
}

Change WriterProxy::make_change(const Data& data, Timestamp timestamp, Instant now) const {
  Change change{{{link_->peer().prefix, route_.writer}, data.sequence_number}, timestamp, data.qos};
  if (data.qos.call) change.deadline = after(now, data.qos.call->time_left);
  return change;
}

bool WriterProxy::awaits_clock(Instant now) const {
  return may_be_old(window_.next()) && link_->peer().clock.is_awaited(now);
}

// To start after the first HEARTBEAT, as Cyclone's own readers do, would lose a request that was written just
// after the writer matched us, if we matched later or its datagram was lost. So we ask for all, and go by
// age.
void WriterProxy::pass_if_old(const Data& data, Timestamp timestamp, Instant now) {
  const bool is_repeated = data.route.reader != EntityId::unknown;
  if (!may_be_old(data.sequence_number) || !is_repeated || timestamp == Timestamp{}) return;
  if (!link_->peer().clock.was_before(timestamp, *reader_.creation_, now)) return;
  window_.skip(window_.next(), data.sequence_number + 1);
  deliver();
}

/// Skips the sample if it is one that we will never deliver.
bool WriterProxy::is_deliverable(const Data& data, std::size_t size) {
  if (!window_.awaits(data.sequence_number)) return false;
  // A limit that suits the application's small samples must not keep out discovery's.
  constexpr std::size_t largest_announcement = std::size_t{256} << 10;
  const bool too_large =
      size > context_.limits.max_sample_size && (!is_builtin(route_.writer) || size > largest_announcement);
  if (!data.unusable && !too_large) return true;

  if (too_large && is_worth_logging(++context_.counters.dropped.oversized_samples)) {
    context_.log.warning(
        fmt::format("dropped a sample of {} bytes from {}: raise Limits::max_sample_size, now {}", size,
                    to_string(Guid{link_->peer().prefix, route_.writer}), context_.limits.max_sample_size));
  }
  window_.skip(data.sequence_number, data.sequence_number + 1);
  deliver();
  return false;
}

ReorderWindow::Slot* WriterProxy::add_slot(SequenceNumber number, std::size_t size) {
  ReorderWindow::Slot* slot = window_.add(number, size);
  if (slot == nullptr) {
    overflowed_ = true;
    ++context_.counters.dropped.unbuffered_samples;
  }
  return slot;
}

void WriterProxy::note_assertion(Instant now) {
  asserted_at_ = now;
  if (!is_builtin(route_.writer)) link_->peer().asserted_at = now;
}

void WriterProxy::note_arrival(const Data& data, Instant now) {
  note_assertion(now);
  // Nothing is repaired for a best-effort reader, so it waits only for the fragments of the newest sample.
  if (!reliable_) return window_.skip(window_.next(), data.sequence_number);
  last_sent_ = std::max(last_sent_, data.sequence_number - 1);
  data_since_heartbeat_ = true;
  unacknowledged_cost_ += window_cost(data.payload.size());
  timeouts_ = 0;
  answer_by(now + lazy_ack_delay);
}

void WriterProxy::handle(const Data& data, Timestamp timestamp, Instant now) {
  note_arrival(data, now);
  if (reliable_ && !link_->peer().quirks.is_wirecall) pace(data, now);
  if (data.route.reader != EntityId::unknown && may_be_old(data.sequence_number) && awaits_clock(now)) return;
  pass_if_old(data, timestamp, now);
  const SequenceNumber number = data.sequence_number;
  if (!is_deliverable(data, data.payload.size())) return;
  window_.drop_fragments(number);

  Change change = make_change(data, timestamp, now);
  change.payload.append(data.payload);
  if (number == window_.next() && !blocked_ && offer(change)) {
    window_.advance();
  } else if (ReorderWindow::Slot* slot = add_slot(number, data.payload.size())) {
    slot->change = std::move(change);
  }
  deliver();
}

void WriterProxy::handle(const DataFrag& fragments, Timestamp timestamp, Instant now) {
  const Data& data = fragments.data;
  note_arrival(data, now);
  if (reliable_ && !link_->peer().quirks.is_wirecall) pace(fragments, now);
  if (data.route.reader != EntityId::unknown && may_be_old(data.sequence_number) && awaits_clock(now)) return;
  pass_if_old(data, timestamp, now);
  if (!is_deliverable(data, fragments.sample_size)) return;

  ReorderWindow::Slot* slot = window_.find(data.sequence_number);
  if (slot != nullptr && !slot->reassembly->fits(fragments)) {
    // Either may be the stray one. Starting again recovers in both cases, since the writer repeats its own.
    ++context_.counters.dropped.malformed_messages;
    window_.drop_fragments(data.sequence_number);
    slot = nullptr;
  }
  if (slot == nullptr) {
    slot = add_slot(data.sequence_number, fragments.sample_size);
    if (slot == nullptr) return;
    slot->change = make_change(data, timestamp, now);
    slot->reassembly.emplace(fragments, slot->change.payload);
  }
  slot->reassembly->add(fragments, slot->change.payload);
  // Cyclone sends these with the first fragment only.
  if (!data.qos.empty()) slot->change.qos = data.qos;
  if (timestamp != Timestamp{}) slot->change.timestamp = timestamp;

  if (!slot->reassembly->is_complete()) return;
  slot->reassembly.reset();
  deliver();
}

void WriterProxy::handle(const Gap& gap, Instant now) {
  if (!reliable_) return;
  window_.skip(gap.start, gap.list.base);
  gap.list.for_each([&](SequenceNumber number) { window_.skip(number, number + 1); });
  answer_by(now + lazy_ack_delay);
  deliver();
}

void WriterProxy::handle(const Heartbeat& heartbeat, bool directed, Instant now) {
  // Past this much, an acknowledgement that waits for company would begin to hold up the writer's window.
  constexpr std::size_t most_cost_to_hold = std::size_t{64} << 10;
  if (heartbeat.liveliness) note_assertion(now);
  if (!reliable_ || !heartbeats_.accept(heartbeat.count, now)) return;

  last_sent_ = std::max(last_sent_, heartbeat.last);
  window_.skip(window_.next(), heartbeat.first);
  deliver();
  if (!last_at_match_) {
    last_at_match_ = heartbeat.last;
    if (misses_something()) reader_.router_.read_clock(link_->peer(), now);
  }

  const bool came_with_data = std::exchange(data_since_heartbeat_, false);
  const bool newly_proven = directed && !std::exchange(proven_, true);
  ack_requested_ = ack_requested_ || !heartbeat.final;
  if (newly_proven || misses_something() || unacknowledged_cost_ > most_cost_to_hold) {
    answer_now();
  } else if (!heartbeat.final) {
    came_with_data && !is_builtin(route_.reader) ? answer_by(now + ack_delay) : answer_now();
  }
  if (newly_proven) reader_.listener_.on_writer_proven({link_->peer().prefix, route_.writer});
}

void WriterProxy::handle(const HeartbeatFrag& heartbeat, Instant now) {
  if (!reliable_ || !heartbeat_frags_.accept(heartbeat.count, now)) return;
  last_sent_ = std::max(last_sent_, heartbeat.sequence_number - 1);
  sending_ = heartbeat;

  // Our own writers open their window by the answer; others want one only if something is lost.
  const ReorderWindow::Slot* slot = window_.find(heartbeat.sequence_number);
  const bool has_loss =
      slot != nullptr && slot->reassembly && !slot->reassembly->missing(heartbeat.last_fragment).empty();
  if (link_->peer().quirks.is_wirecall || has_loss) answer_now();
}

bool WriterProxy::offer(Change& change) {
  if (reader_.listener_.on_change(change)) return true;
  if (!reliable_) {
    ++context_.counters.dropped.unbuffered_samples;
    return true;
  }
  blocked_ = true;
  reader_.blocked_.push_back({link_->peer().prefix, route_.writer});
  return false;
}

void WriterProxy::deliver() {
  while (!blocked_) {
    Change* change = window_.ready();
    if (change == nullptr || !offer(*change)) return;
    window_.advance();
  }
}

void WriterProxy::resume() {
  const SequenceNumber before = window_.next();
  blocked_ = false;
  deliver();
  // The writer may be far into its back-off, and will not learn of the room otherwise.
  if (window_.next() != before || !blocked_) answer_now();
}

void WriterProxy::acknowledge_now() {
  if (ack_owed_) answer_now();
}

void WriterProxy::answer_now() {
  ack_owed_ = true;
  deadline_ = at_once;
  link_->send_now(*this);
}

void WriterProxy::answer_by(Instant deadline) {
  ack_owed_ = true;
  deadline_ = std::min(deadline_, deadline);
  link_->send_by(*this, deadline_);
}

bool WriterProxy::misses_something() const { return !blocked_ && window_.next() <= last_sent_; }

}  // namespace wirecall::rtps
