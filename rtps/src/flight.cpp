#include <wirecall/rtps/detail/flight.hpp>

namespace wirecall::rtps {

using Verdict = Report::Verdict;

namespace {

void time_answer(CongestionControl& control, const CongestionControl::Departure& newest, bool is_repair,
                 bool is_prompt, Instant now) {
  if (is_prompt) return control.on_report(newest, is_repair, now);
  // An answer that may have been held back gives only an upper bound.
  const Nanoseconds bound = now - newest.time;
  if (!is_repair && (control.round_trip() == Nanoseconds{} || bound < control.round_trip()))
    control.on_round_trip(bound, now);
}

}  // namespace

void Flight::add(const Piece& piece, Shape shape, std::size_t size, unsigned repairs, Instant now) {
  records_.push_back({piece, link_.control().on_sent(size, now), static_cast<std::uint32_t>(size), repairs,
                      shape, repairs != 0});
  bytes_ += size;
  ++added_;
  ++link_.totals.sent;
}

FragmentNumber Flight::take_first_lost(FragmentNumber most) {
  const Piece first = lost_.begin()->first;
  FragmentNumber count = 0;
  while (count < most && lost_.erase({first.number, first.fragment + count}) != 0) ++count;
  return count;
}

bool Flight::is_lost(const Record& missing, bool is_overtaken, Nanoseconds usual_wait, Instant now) const {
  const Peer& peer = link_.peer();
  // A reader names a whole sample only when it has heard of it from what left later. Ours do so with
  // fragments too.
  if (missing.repairs == 0 &&
      (is_overtaken || missing.shape == Shape::whole_sample || peer.quirks.is_wirecall))
    return true;
  // The report may have left before the piece arrived.
  const Nanoseconds age = now - missing.departure.time;
  return age > peer.round_trip.repair_holdoff(missing.repairs) && (is_overtaken || age > usual_wait);
}

void Flight::lose(const Record& record, Instant now) {
  lost_[record.piece] = record.repairs;
  ++link_.totals.lost;
  if (record.shape == Shape::bundle) link_.bundling.on_lost(link_.datagram_size(), now);
}

void Flight::forget(Record& record) {
  link_.control().on_forgotten(record.size);
  bytes_ -= std::exchange(record.size, 0);
}

std::size_t Flight::take_arrivals(const Report& report, bool is_prompt, Instant now) {
  CongestionControl& control = link_.control();
  const Quirks& quirks = link_.peer().quirks;
  const std::size_t bytes_before = bytes_;
  Instant oldest_departure = now;
  const Record* newest = nullptr;
  std::size_t overtaken = 0;
  std::size_t place = 0;
  bool left_after_report = false;
  for (Record& record : records_) {
    ++place;
    record.verdict = report.verdict_on(record.piece, record.shape == Shape::whole_sample, quirks);
    // Cyclone reports on all that it has been told of, so what follows a piece that it does not name left
    // later than the question. If such a repair seems to have arrived, then its first copy has.
    if (record.verdict == Verdict::unknown && quirks.asks_only_once) left_after_report = true;
    if (record.verdict != Verdict::arrived) continue;
    control.on_delivered(record.size);
    bytes_ -= record.size;
    if (left_after_report && record.repairs != 0) continue;
    overtaken = place;
    if (record.size == 0) continue;
    newest = &record;
    if (record.shape == Shape::bundle) link_.bundling.on_bundle_delivered();
    oldest_departure = std::min(oldest_departure, record.departure.time);
  }
  if (quirks.wants_bundles) link_.bundling.on_delivered(bytes_before - bytes_, now - oldest_departure);
  if (newest != nullptr) time_answer(control, newest->departure, newest->repairs != 0, is_prompt, now);
  return overtaken;
}

bool Flight::take(const Report& report, SendQueue& queue, bool is_prompt, Instant now) {
  CongestionControl& control = link_.control();
  link_.reported_at = now;
  const std::size_t overtaken = take_arrivals(report, is_prompt, now);

  const Nanoseconds usual_wait =
      overtaken != 0 || control.is_loaded() ? control.round_trip() * 5 / 4 : Nanoseconds{};
  std::erase_if(lost_, [&](const auto& lost) {
    return report.verdict_on(lost.first, false, link_.peer().quirks) == Verdict::arrived;
  });
  add_reported_losses(report, queue);
  std::size_t place = 0;
  std::erase_if(records_, [&](Record& record) {
    const bool is_overtaken = ++place < overtaken;
    // It has left the network, but lies beyond what the report can name.
    if (is_overtaken && record.verdict == Verdict::unknown) forget(record);
    if (record.verdict != Verdict::missing) return record.verdict == Verdict::arrived;
    record.was_reported_missing = true;
    if (!is_lost(record, is_overtaken, usual_wait, now)) {
      lost_.erase(record.piece);
      return false;
    }
    control.on_lost(record.size, record.departure, now);
    bytes_ -= record.size;
    lose(record, now);
    return true;
  });
  return overtaken != 0;
}

// All that the report names. Among them are those that were forgotten, and those that the reader had and then
// dropped for want of room.
void Flight::add_reported_losses(const Report& report, SendQueue& queue) {
  const auto add = [&](const SendQueue::Entry& entry, FragmentNumber fragment) {
    if (fragment <= entry.sent) lost_.emplace(Piece{entry.sequence_number(), fragment}, 0);
  };

  for (const NackFrag& nack : report.fragments) {
    if (const SendQueue::Entry* entry = queue.find(nack.sequence_number))
      nack.missing.for_each([&](FragmentNumber fragment) { add(*entry, fragment); });
  }
  if (!report.samples) return;
  report.samples->for_each([&](SequenceNumber number) {
    SendQueue::Entry* const entry = queue.find(number);
    if (entry == nullptr || std::ranges::count(report.fragments, number, &NackFrag::sequence_number) != 0)
      return;
    queue.mark_received(*entry, 0);
    for (FragmentNumber fragment = 1; fragment <= entry->sent; ++fragment) add(*entry, fragment);
  });
}

// The reader may only be busy, so this is no sign of congestion. It stays silent until it has all that it
// asked for, so nothing is sent yet again while some of that still waits for its turn.
void Flight::give_up_on_reported(Instant now) {
  const bool others_wait = has_lost();
  std::erase_if(records_, [&](Record& record) {
    if (!record.was_reported_missing || !is_lost(record, false, {}, now)) return false;
    forget(record);
    if (others_wait && record.repairs != 0) return false;
    lose(record, now);
    return true;
  });
}

// Only reports show that the path is moving. While it is silent, all that was sent may still be in its queue.
void Flight::forget_old(Instant now) {
  constexpr std::chrono::milliseconds least_age{50};
  CongestionControl& control = link_.control();
  const Instant cutoff =
      std::min(now, link_.reported_at) - std::max<Nanoseconds>(least_age, 4 * control.round_trip());
  auto old_end = records_.begin();
  for (; old_end != records_.end() && old_end->departure.time < cutoff && !old_end->was_reported_missing;
       ++old_end)
    forget(*old_end);
  records_.erase(records_.begin(), old_end);
}

void Flight::clear() {
  link_.control().on_forgotten(std::exchange(bytes_, 0));
  // The room is kept for the next flight of its size, but not for the small ones that follow a burst.
  constexpr std::size_t always_kept = 8;
  constexpr std::size_t most_kept = 1024;
  const std::size_t used = std::exchange(added_, 0);
  if (used != 0 && records_.capacity() > std::clamp(4 * used, always_kept, most_kept))
    records_ = decltype(records_){};
  records_.clear();
  lost_.clear();
}

}  // namespace wirecall::rtps
