#include <wirecall/rtps/detail/message_builder.hpp>
#include <wirecall/rtps/detail/send_queue.hpp>

namespace wirecall::rtps {

SendQueue::Iterator SendQueue::lower_bound(SequenceNumber number) {
  return std::ranges::lower_bound(entries_, number, {}, &Entry::sequence_number);
}

SendQueue::Entry* SendQueue::find(SequenceNumber number) {
  const auto entry = lower_bound(number);
  return entry != end() && entry->sequence_number() == number ? &*entry : nullptr;
}

void SendQueue::push(SharedChange change) {
  const std::size_t size = change->payload.size();
  const std::uint16_t fragment_size = MessageBuilder::fragment_size(*change, datagram_size_);
  entries_.push_back({.change = std::move(change),
                      .fragments = std::max(fragment_count(size, fragment_size), FragmentNumber{1}),
                      .fragment_size = fragment_size});
  bytes_ += size;
}

void SendQueue::erase(const Iterator& entry) {
  bytes_ -= entry->change->payload.size();
  unacknowledged_bytes_ -= unacknowledged_cost(*entry);
  if (entry->sent == entry->fragments) --wholly_sent_;
  entry == entries_.begin() ? entries_.pop_front() : void(entries_.erase(entry));
}

void SendQueue::clear() { *this = SendQueue{datagram_size_}; }

void SendQueue::mark_sent() {
  Entry& entry = *first_unsent();
  unacknowledged_bytes_ -= unacknowledged_cost(entry);
  if (++entry.sent == entry.fragments) ++wholly_sent_;
  unacknowledged_bytes_ += unacknowledged_cost(entry);
}

void SendQueue::mark_received(Entry& entry, FragmentNumber fragments) {
  unacknowledged_bytes_ -= unacknowledged_cost(entry);
  entry.received = std::min(fragments, entry.sent);
  unacknowledged_bytes_ += unacknowledged_cost(entry);
}

std::size_t SendQueue::unacknowledged_cost(const Entry& entry) {
  if (entry.sent == entry.received) return 0;
  const std::size_t sent =
      std::min(std::size_t{entry.sent} * entry.fragment_size, entry.change->payload.size());
  return window_cost(sent - std::size_t{entry.received} * entry.fragment_size);
}

}  // namespace wirecall::rtps
