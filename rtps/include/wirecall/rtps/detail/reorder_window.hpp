#pragma once

#include <map>

#include <wirecall/rtps/detail/context.hpp>
#include <wirecall/rtps/detail/reassembly.hpp>

namespace wirecall::rtps {

/// One writer's samples that cannot be delivered yet: early, incomplete or refused by the reader's owner.
/// It is bounded by count rather than by distance, since directed writes leave holes of any size.
class ReorderWindow {
 public:
  struct Slot {
    Change change;
    /// Present until the last fragment has arrived.
    std::optional<Reassembly> reassembly;
    std::size_t size = 0;
  };

  ReorderWindow(Context& context, SequenceNumber next) : context_{context}, next_{next} {}
  ReorderWindow(const ReorderWindow&) = delete;
  ReorderWindow& operator=(const ReorderWindow&) = delete;
  ~ReorderWindow();

  /// Everything below this has been delivered or given up.
  SequenceNumber next() const { return next_; }
  const std::map<SequenceNumber, Slot>& slots() const { return slots_; }

  /// Whether all or part of the sample is still to come.
  bool awaits(SequenceNumber number) const;

  Slot* find(SequenceNumber number);
  /// An empty slot for a sample of `size` bytes, or null if there is no room.
  Slot* add(SequenceNumber number, std::size_t size);
  /// Forgets what has arrived of an incomplete sample.
  void drop_fragments(SequenceNumber number);

  /// Gives up the numbers from `start` to below `end`. Samples that did arrive whole are still delivered.
  void skip(SequenceNumber start, SequenceNumber end);

  /// The next sample if it is whole, else null.
  Change* ready();
  /// Moves past the next sample.
  void advance();

  /// Whether nothing of the sample has arrived, and it is still wanted.
  bool lacks(SequenceNumber number) const { return !slots_.contains(number) && !is_skipped(number); }

 private:
  using Slots = std::map<SequenceNumber, Slot>;

  bool is_skipped(SequenceNumber number) const;
  Slots::iterator release(Slots::iterator slot);
  void pass_gaps();

  Context& context_;
  SequenceNumber next_;
  Slots slots_;
  /// Disjoint ranges, start to end.
  std::map<SequenceNumber, SequenceNumber> gaps_;
};

}  // namespace wirecall::rtps
