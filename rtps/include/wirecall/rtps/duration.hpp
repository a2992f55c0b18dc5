#pragma once

#include <chrono>
#include <compare>

namespace wirecall {

/// A length of time, possibly infinite. Any `std::chrono` duration converts to it: one too long to count
/// in nanoseconds becomes infinite, and a negative one becomes zero.
class Duration {
 public:
  constexpr Duration() = default;

  template <class Rep, class Period>
  constexpr Duration(std::chrono::duration<Rep, Period> length) {
    constexpr double longest_seconds = 0x7fffffff;  // what RTPS can express
    const double seconds = std::chrono::duration<double>{length}.count();
    if (seconds >= longest_seconds) {
      length_ = std::chrono::nanoseconds::max();
    } else if (seconds > 0) {
      length_ = std::chrono::duration_cast<std::chrono::nanoseconds>(length);
    }
  }

  static constexpr Duration zero() { return {}; }
  static constexpr Duration infinite() { return std::chrono::nanoseconds::max(); }

  constexpr bool is_infinite() const { return length_ == std::chrono::nanoseconds::max(); }
  constexpr std::chrono::nanoseconds to_chrono() const { return length_; }

  friend constexpr auto operator<=>(const Duration&, const Duration&) = default;

 private:
  std::chrono::nanoseconds length_{};
};

}  // namespace wirecall
