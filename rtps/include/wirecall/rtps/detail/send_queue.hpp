#pragma once

#include <wirecall/rtps/detail/submessages.hpp>

namespace wirecall::rtps {

/// The changes that one reader has yet to acknowledge, in order, and how much of each has left.
/// A number that is not in it is a GAP to that reader.
class SendQueue {
 public:
  struct Entry {
    SharedChange change;
    /// A change that is sent whole counts as one fragment.
    FragmentNumber fragments = 1;
    FragmentNumber sent = 0;
    /// The reader has every fragment up to this one.
    FragmentNumber received = 0;
    /// The reader has been sent no earlier change of its instance.
    bool is_first_of_instance = false;
    std::uint16_t fragment_size = 0;

    SequenceNumber sequence_number() const { return change->sequence_number(); }
  };
  using Iterator = recycled::deque<Entry>::iterator;

  explicit SendQueue(std::size_t datagram_size) : datagram_size_{datagram_size} {}

  bool empty() const { return entries_.empty(); }
  std::size_t size() const { return entries_.size(); }
  std::size_t bytes() const { return bytes_; }
  /// What has left and may have to leave again, which `Limits::send_window` bounds.
  std::size_t unacknowledged_bytes() const { return unacknowledged_bytes_; }

  Iterator begin() { return entries_.begin(); }
  Iterator end() { return entries_.end(); }
  auto begin() const { return entries_.begin(); }
  auto end() const { return entries_.end(); }
  const Entry& front() const { return entries_.front(); }
  const Entry& back() const { return entries_.back(); }

  /// The first entry with a fragment that has never been sent.
  Iterator first_unsent() { return begin() + static_cast<std::ptrdiff_t>(wholly_sent_); }
  Iterator lower_bound(SequenceNumber number);
  /// Null if the number is a GAP.
  Entry* find(SequenceNumber number);

  void push(SharedChange change);
  void erase(const Iterator& entry);
  void clear();

  /// Counts one more fragment of the first unsent entry as sent.
  void mark_sent();
  void mark_received(Entry& entry, FragmentNumber fragments);

 private:
  static std::size_t unacknowledged_cost(const Entry& entry);

  recycled::deque<Entry> entries_;
  std::size_t wholly_sent_ = 0;
  std::size_t bytes_ = 0;
  std::size_t unacknowledged_bytes_ = 0;
  std::size_t datagram_size_;
};

}  // namespace wirecall::rtps
