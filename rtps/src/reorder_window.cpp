#include <wirecall/rtps/detail/reorder_window.hpp>

namespace wirecall::rtps {

ReorderWindow::~ReorderWindow() {
  for (const auto& [number, slot] : slots_) context_.reorder_bytes -= slot.size;
}

bool ReorderWindow::is_skipped(SequenceNumber number) const {
  const auto following = gaps_.upper_bound(number);
  return following != gaps_.begin() && number < std::prev(following)->second;
}

bool ReorderWindow::awaits(SequenceNumber number) const {
  if (number < next_ || is_skipped(number)) return false;
  const auto slot = slots_.find(number);
  return slot == slots_.end() || slot->second.reassembly.has_value();
}

ReorderWindow::Slot* ReorderWindow::find(SequenceNumber number) {
  const auto slot = slots_.find(number);
  return slot == slots_.end() ? nullptr : &slot->second;
}

ReorderWindow::Slot* ReorderWindow::add(SequenceNumber number, std::size_t size) {
  // Early samples get half the bytes, or they could shut out for good the one that they are waiting for.
  const Limits& limits = context_.limits;
  const bool is_next = number == next_;
  if (!is_next && slots_.size() >= limits.max_reorder_samples) return nullptr;
  if (context_.reorder_bytes + size > limits.max_reorder_bytes / (is_next ? 1 : 2)) return nullptr;
  context_.reorder_bytes += size;
  Slot& slot = slots_[number];
  slot.size = size;
  return &slot;
}

ReorderWindow::Slots::iterator ReorderWindow::release(Slots::iterator slot) {
  context_.reorder_bytes -= slot->second.size;
  return slots_.erase(slot);
}

void ReorderWindow::drop_fragments(SequenceNumber number) {
  const auto slot = slots_.find(number);
  if (slot != slots_.end() && slot->second.reassembly) release(slot);
}

void ReorderWindow::skip(SequenceNumber start, SequenceNumber end) {
  start = std::max(start, next_);
  if (end <= start) return;
  if (start == next_ && slots_.empty() && gaps_.empty()) {
    next_ = end;
    return;
  }
  // A GAP that is not noted is sent again when we ask for its numbers.
  if (start != next_ && gaps_.size() >= context_.limits.max_reorder_samples) return;

  for (auto slot = slots_.lower_bound(start); slot != slots_.end() && slot->first < end;) {
    slot = slot->second.reassembly ? release(slot) : std::next(slot);
  }
  auto gap = gaps_.lower_bound(start);
  if (gap != gaps_.begin() && std::prev(gap)->second >= start) --gap;
  for (; gap != gaps_.end() && gap->first <= end; gap = gaps_.erase(gap)) {
    start = std::min(start, gap->first);
    end = std::max(end, gap->second);
  }
  gaps_.emplace(start, end);
  pass_gaps();
}

void ReorderWindow::pass_gaps() {
  while (!gaps_.empty() && gaps_.begin()->first <= next_) {
    const SequenceNumber end = gaps_.begin()->second;
    if (!slots_.empty() && slots_.begin()->first < end) {
      next_ = slots_.begin()->first;
      return;
    }
    next_ = std::max(next_, end);
    gaps_.erase(gaps_.begin());
  }
}

Change* ReorderWindow::ready() {
  Slot* slot = find(next_);
  return slot != nullptr && !slot->reassembly ? &slot->change : nullptr;
}

void ReorderWindow::advance() {
  if (!slots_.empty() && slots_.begin()->first == next_) release(slots_.begin());
  next_ = next_ + 1;
  pass_gaps();
}

}  // namespace wirecall::rtps
