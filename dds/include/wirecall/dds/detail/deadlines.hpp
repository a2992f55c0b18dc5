#pragma once

#include <map>

#include <wirecall/rtps/detail/change.hpp>

namespace wirecall::detail {

/// Counts the periods in which an instance had no sample (DDS 2.2.3.7). It works them out when asked, and so
/// needs no timer.
class Deadlines {
 public:
  Deadlines() = default;
  Deadlines(Duration period, std::size_t capacity) : period_{period}, capacity_{capacity} {}

  /// A value starts a new period, and a dispose or an unregister ends the counting.
  void note(const rtps::KeyHash& instance, std::uint8_t status, rtps::Instant now) {
    if (!period_.is_infinite()) record(instance, status, now);
  }
  std::uint64_t missed(rtps::Instant now) const;

 private:
  void record(const rtps::KeyHash& instance, std::uint8_t status, rtps::Instant now);
  std::uint64_t periods_in(rtps::Nanoseconds silence) const;

  Duration period_ = Duration::infinite();
  std::size_t capacity_ = 0;
  std::map<rtps::KeyHash, rtps::Instant> last_sample_;
  std::uint64_t missed_before_ = 0;
};

}  // namespace wirecall::detail
