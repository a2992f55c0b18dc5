#include <wirecall/rtps/detail/send_queue.hpp>

namespace wirecall::rtps {

SendQueue::Iterator SendQueue::lower_bound(SequenceNumber number) {
  return std::ranges::lower_bound(entries_, number, {}, &Entry::sequence_number);
}

void SendQueue::push(SharedChange change) {
  const std::size_t size = change->payload.size();
  entries_.push_back({std::move(change), std::max(fragment_count(size, fragment_size_), FragmentNumber{1})});
  bytes_ += size;
}

void SendQueue::erase(const Iterator& entry) {
  bytes_ -= entry->change->payload.size();
  bytes_in_flight_ -= cost_in_flight(*entry);
  if (entry->sent == entry->fragments) --wholly_sent_;
  entry == entries_.begin() ? entries_.pop_front() : void(entries_.erase(entry));
}

void SendQueue::clear() { *this = SendQueue{fragment_size_}; }

void SendQueue::mark_sent() {
  Entry& entry = *first_unsent();
  bytes_in_flight_ -= cost_in_flight(entry);
  if (++entry.sent == entry.fragments) ++wholly_sent_;
  bytes_in_flight_ += cost_in_flight(entry);
}

void SendQueue::mark_received(Entry& entry, FragmentNumber fragments) {
  bytes_in_flight_ -= cost_in_flight(entry);
  if (fragments > entry.received) entry.repairs = 0;
  entry.received = std::min(fragments, entry.sent);
  bytes_in_flight_ += cost_in_flight(entry);
}

std::size_t SendQueue::cost_in_flight(const Entry& entry) const {
  if (entry.sent == entry.received) return 0;
  const std::size_t sent = std::min(std::size_t{entry.sent} * fragment_size_, entry.change->payload.size());
  return window_cost(sent - std::size_t{entry.received} * fragment_size_);
}

}  // namespace wirecall::rtps
