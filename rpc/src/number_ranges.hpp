#pragma once

#include <algorithm>
#include <deque>

#include <wirecall/rtps/detail/sequence_number.hpp>

namespace wirecall::detail {

/// A set of rising numbers in bounded memory. When it is full its two oldest ranges become one, so it may
/// come to hold old numbers that were never added, but never loses one that was.
class NumberRanges {
 public:
  void add(rtps::SequenceNumber number) {
    constexpr std::size_t most_ranges = 4096;
    if (!ranges_.empty() && ranges_.back().last + 1 == number) {
      ranges_.back().last = number;
      return;
    }
    ranges_.push_back({number, number});
    if (ranges_.size() <= most_ranges) return;
    ranges_[1].first = ranges_[0].first;
    ranges_.pop_front();
  }

  bool contains(rtps::SequenceNumber number) const {
    const auto range = std::ranges::lower_bound(ranges_, number, {}, &Range::last);
    return range != ranges_.end() && range->first <= number;
  }

  void clear() { ranges_.clear(); }

 private:
  struct Range {
    rtps::SequenceNumber first;
    rtps::SequenceNumber last;
  };

  std::deque<Range> ranges_;
};

}  // namespace wirecall::detail
