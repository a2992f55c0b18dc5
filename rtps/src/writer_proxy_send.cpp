// What a WriterProxy says to its writer: ACKNACKs and NACK_FRAGs.
#include <wirecall/rtps/detail/reader.hpp>

namespace wirecall::rtps {
namespace {

constexpr FragmentNumber all_fragments = ~FragmentNumber{0};
/// So many fit one datagram beside their ACKNACK.
constexpr std::size_t most_nack_frags = 20;

}  // namespace

void WriterProxy::send_acknack(MessageBuilder& out, Instant now) {
  if (!ack_owed_ && deadline_ > now) return;
  if (!ack_owed_ && deadline_ != at_once) ++timeouts_;
  if (link_->must_restart(counts_)) reader_.router_.restart_counts(link_->peer(), route_.reader, now);
  if (!proven_ && deadline_ <= now) send_preemptive(out);

  if (requests_.is_awaiting() &&
      (request_overdue_at() <= now || !window_.awaits(requests_.last_asked().number)))
    requests_.end_request();
  // Any other ACKNACK tells the writer that we have seen its HEARTBEAT, so it is sent only when that is so.
  if (heartbeats_.has_accepted()) {
    const bool has_room = !blocked_ && !std::exchange(overflowed_, false) && !awaits_clock(now);
    if (link_->peer().quirks.is_wirecall) {
      send_report(out, has_room);
    } else if (has_room && !requests_.is_awaiting()) {
      send_request(out, now);
    } else if (ack_owed_) {
      out.add(AckNack{route_, {window_.next()}, counts_.next(), true});
    }
  }
  ack_owed_ = false;
  ack_requested_ = false;
  unacknowledged_cost_ = 0;

  // Other stacks repeat their HEARTBEAT only after 100 ms to 3 s, so we repeat the question.
  const bool awaits_answer = !proven_ || misses_something();
  deadline_ = awaits_answer ? now + link_->peer().round_trip.timeout(timeouts_ + 2) : never;
  if (requests_.is_awaiting()) deadline_ = request_overdue_at();
}

void WriterProxy::send_preemptive(MessageBuilder& out) {
  if (link_->peer().quirks.preempts_with_base_zero) {
    out.add(AckNack{route_, {SequenceNumber{0}}, counts_.next()});
  } else {
    out.add(AckNack{route_, {SequenceNumber{1}}, 0});
  }
}

FragmentNumber WriterProxy::fragments_sent_of(SequenceNumber number, const Reassembly& reassembly) const {
  if (number <= last_sent_) return all_fragments;
  const bool is_announced = sending_ && sending_->sequence_number == number;
  return std::max(reassembly.highest_received(), is_announced ? sending_->last_fragment : 0);
}

// Bits that are not set say what has arrived, which frees the writer's window even behind a hole.
void WriterProxy::send_report(MessageBuilder& out, bool has_room) {
  SequenceNumberSet samples{window_.next()};
  while (samples.bit_count < samples.capacity && samples.base + samples.bit_count <= last_sent_) {
    const SequenceNumber number = samples.base + samples.bit_count;
    if (!has_room && window_.awaits(number)) break;
    window_.lacks(number) ? samples.add(samples.bit_count) : void(++samples.bit_count);
  }
  out.add(AckNack{route_, samples, counts_.next(), true});

  std::size_t sets = 0;
  for (const auto& [number, slot] : window_.slots()) {
    if (!slot.reassembly) continue;
    const FragmentNumber last = fragments_sent_of(number, *slot.reassembly);
    for (FragmentNumber from = 1; sets < most_nack_frags; ++sets) {
      const FragmentNumberSet missing = slot.reassembly->missing(last, from);
      out.add(NackFrag{route_, number, missing, counts_.next_for_fragments()});
      from = missing.base + missing.bit_count;
      if (missing.bit_count == missing.capacity) continue;
      ++sets;
      break;
    }
  }
  if (!has_room || !sending_ || sending_->sequence_number <= last_sent_ ||
      sending_->sequence_number < window_.next() || !window_.lacks(sending_->sequence_number))
    return;
  FragmentNumberSet all{1};
  while (all.bit_count < std::min(sending_->last_fragment, all.capacity)) all.add(all.bit_count);
  out.add(NackFrag{route_, sending_->sequence_number, all, counts_.next_for_fragments()});
}

void WriterProxy::send_request(MessageBuilder& out, Instant now) {
  std::size_t bytes = 0;
  Piece last_asked;
  const auto ask = [&](const Piece& piece, std::size_t size) {
    if (bytes >= requests_.allowance()) return false;
    bytes += window_cost(size);
    last_asked = piece;
    return true;
  };

  SequenceNumberSet samples{window_.next()};
  std::vector<NackFrag> nacks;
  const SequenceNumber last = std::max(last_sent_, sending_ ? sending_->sequence_number : SequenceNumber{});
  for (std::uint32_t offset = 0; offset < samples.capacity && samples.base + offset <= last; ++offset) {
    const SequenceNumber number = samples.base + offset;
    if (window_.lacks(number) && number <= last_sent_ && ask({number, all_fragments}, usual_sample_size_))
      samples.add(offset);
    const ReorderWindow::Slot* const slot = window_.find(number);
    if (slot == nullptr || !slot->reassembly || nacks.size() == most_nack_frags) continue;
    const FragmentNumberSet missing = slot->reassembly->missing(fragments_sent_of(number, *slot->reassembly));
    FragmentNumberSet asked{missing.base};
    missing.for_each([&](FragmentNumber fragment) {
      if (ask({number, fragment}, slot->reassembly->fragment_size())) asked.add(fragment - asked.base);
    });
    if (asked.bit_count != 0) nacks.push_back({route_, number, asked, counts_.next_for_fragments()});
  }

  out.add(AckNack{route_, samples, counts_.next(), true});
  for (const NackFrag& nack : nacks) out.add(nack);
  requests_.on_request(last_asked, bytes, now);
}

Instant WriterProxy::request_overdue_at() const {
  return requests_.overdue_at(link_->peer().round_trip.timeout(2 * requests_.fruitless()));
}

void WriterProxy::end_request() {
  requests_.end_request();
  if (misses_something()) answer_now();
}

void WriterProxy::pace(const Data& data, Instant now) {
  usual_sample_size_ = data.payload.size();
  requests_.on_arrival({data.sequence_number}, data.payload.size(), window_.awaits(data.sequence_number),
                       now);
  if (requests_.is_awaiting() && data.sequence_number == requests_.last_asked().number) end_request();
}

void WriterProxy::pace(const DataFrag& fragments, Instant now) {
  const SequenceNumber number = fragments.data.sequence_number;
  const std::size_t size = fragments.data.payload.size();
  const bool gives_one = link_->peer().quirks.repeats_only_first_fragment;
  usual_sample_size_ = gives_one ? fragments.fragment_size : fragments.sample_size;
  const ReorderWindow::Slot* const slot = window_.find(number);
  const bool is_new = window_.awaits(number) && (slot == nullptr || !slot->reassembly->fits(fragments) ||
                                                 !slot->reassembly->has(fragments.first_fragment));
  requests_.on_arrival({number, fragments.first_fragment}, size, is_new, now);

  const Piece& awaited = requests_.last_asked();
  if (!requests_.is_awaiting() || number != awaited.number) return;
  const FragmentNumber last_brought =
      fragments.first_fragment + fragment_count(size, fragments.fragment_size) - 1;
  const FragmentNumber last_awaited =
      awaited.fragment == all_fragments && gives_one
          ? 1
          : std::min(awaited.fragment, fragment_count(fragments.sample_size, fragments.fragment_size));
  if (fragments.first_fragment <= last_awaited && last_awaited <= last_brought) end_request();
}

}  // namespace wirecall::rtps
