#include <wirecall/dds/detail/deadlines.hpp>

namespace wirecall::detail {

// A sample at the very end of a period is in time.
std::uint64_t Deadlines::periods_in(rtps::Nanoseconds silence) const {
  return silence <= period_.to_chrono()
             ? 0
             : static_cast<std::uint64_t>((silence - rtps::Nanoseconds{1}) / period_.to_chrono());
}

void Deadlines::record(const rtps::KeyHash& instance, std::uint8_t status, rtps::Instant now) {
  if (const auto known = last_sample_.extract(instance)) missed_before_ += periods_in(now - known.mapped());
  if (status == 0 && last_sample_.size() < capacity_) last_sample_.emplace(instance, now);
}

std::uint64_t Deadlines::missed(rtps::Instant now) const {
  std::uint64_t count = missed_before_;
  for (const auto& [instance, last] : last_sample_) count += periods_in(now - last);
  return count;
}

}  // namespace wirecall::detail
