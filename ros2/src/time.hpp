#pragma once

#include <chrono>

#include <wirecall/cdr/description.hpp>

namespace wirecall::detail::ros2 {

struct Time {
  std::int32_t sec{};
  std::uint32_t nanosec{};

  static Time now() {
    const std::chrono::nanoseconds time = std::chrono::system_clock::now().time_since_epoch();
    const auto seconds = std::chrono::floor<std::chrono::seconds>(time);
    return {static_cast<std::int32_t>(seconds.count()), static_cast<std::uint32_t>((time - seconds).count())};
  }

  friend auto operator<=>(const Time&, const Time&) = default;
  friend constexpr auto describe(Type<Time>) {
    return structure("builtin_interfaces::msg::Time", member("sec", &Time::sec),
                     member("nanosec", &Time::nanosec));
  }
};

}  // namespace wirecall::detail::ros2
