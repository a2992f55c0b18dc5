#pragma once

#include <chrono>
#include <string>

#include <wirecall/rtps/duration.hpp>

namespace wirecall::rtps {

using Nanoseconds = std::chrono::nanoseconds;

/// Monotonic time, real or simulated. The protocol is told it and never reads a clock.
using Instant = std::chrono::time_point<std::chrono::steady_clock, Nanoseconds>;
inline constexpr Instant never = Instant::max();
/// A deadline that has passed. Not `min()`, from which nothing can be subtracted.
inline constexpr Instant at_once{};

/// Calendar time. It stamps samples, and no timer depends on it.
using Timestamp = std::chrono::time_point<std::chrono::system_clock, Nanoseconds>;

/// One moment by both clocks.
struct Moment {
  Instant instant;
  Timestamp timestamp;

  constexpr Timestamp calendar_at(Instant other) const { return timestamp + (other - instant); }
};

constexpr Instant after(Instant start, Duration length) {
  return length.is_infinite() ? never : start + length.to_chrono();
}

/// "250 ms", "3 s" or "infinite".
std::string to_string(Duration length);

}  // namespace wirecall::rtps
