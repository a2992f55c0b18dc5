#include <wirecall/dds/detail/endpoint_core.hpp>
#include <wirecall/dds/detail/reader_history.hpp>

namespace wirecall::detail {

bool ReaderHistory::add(rtps::Change& change, const dds::SampleInfo& info, std::size_t header_size) {
  // A notice does not count against the depth, so it never pushes out the last value.
  if (change.qos.status == 0) {
    const auto displaced =
        displaced_by_keep_last(entries_, change, depth_, [](const Entry& entry) { return &entry.change; });
    if (displaced != entries_.end()) remove(displaced);
  }
  if (!context_.history_has_room(entries_.size(), bytes_, change.payload.size())) return false;
  strip_header(change.payload, header_size);
  bytes_ += change.payload.size();
  next_expiry_ = std::min(next_expiry_, change.expiry);
  entries_.push_back({arrivals_++, std::move(change), info});
  return true;
}

bool ReaderHistory::is_selected(const Entry& entry, const Selection& selection, rtps::Instant now) {
  if (selection.access == Selection::Access::read_unread && entry.info.was_read) return false;
  return now < entry.change.expiry &&
         (!selection.related || *selection.related == entry.info.related_identity);
}

std::size_t ReaderHistory::count(const Selection& selection, std::size_t most, rtps::Instant now) const {
  std::size_t found = 0;
  for (auto it = entries_.begin(); it != entries_.end() && found < most; ++it) {
    if (is_selected(*it, selection, now)) ++found;
  }
  return found;
}

bool ReaderHistory::contains(const dds::SampleIdentity& identity) const {
  return std::ranges::any_of(entries_, [&](const Entry& entry) { return entry.info.identity == identity; });
}

ReaderHistory::Entries::iterator ReaderHistory::first_from(std::uint64_t arrival) {
  return std::ranges::lower_bound(entries_, arrival, {}, &Entry::arrival);
}

std::optional<ReceivedSample> ReaderHistory::fetch(Selection& selection, rtps::Instant now) {
  drop_expired(now);
  if (!selection.end) selection.end = arrivals_;
  for (auto it = first_from(selection.next); it != entries_.end() && it->arrival < *selection.end; ++it) {
    if (!is_selected(*it, selection, now)) continue;
    selection.next = it->arrival + 1;
    if (selection.access == Selection::Access::take) return remove(it);
    const dds::SampleInfo info = it->info;
    it->info.was_read = true;
    return ReceivedSample{info, it->change.payload};
  }
  return std::nullopt;
}

void ReaderHistory::discard_last_read(const Selection& selection) {
  const auto entry = first_from(selection.next - 1);
  if (entry != entries_.end() && entry->arrival == selection.next - 1) remove(entry);
}

ReceivedSample ReaderHistory::remove(const Entries::iterator& entry) {
  ReceivedSample sample{entry->info, std::move(entry->change.payload), entry->change.qos.call,
                        entry->change.deadline};
  bytes_ -= sample.payload.size();
  entry == entries_.begin() ? entries_.pop_front() : void(entries_.erase(entry));
  return sample;
}

void ReaderHistory::drop_expired(rtps::Instant now) {
  if (now < next_expiry_) return;
  next_expiry_ = rtps::never;
  context_.counters.dropped.expired_samples += std::erase_if(entries_, [&](const Entry& entry) {
    if (now < entry.change.expiry) {
      next_expiry_ = std::min(next_expiry_, entry.change.expiry);
      return false;
    }
    bytes_ -= entry.change.payload.size();
    return true;
  });
}

void ReaderHistory::clear() {
  entries_.clear();
  bytes_ = 0;
}

}  // namespace wirecall::detail
