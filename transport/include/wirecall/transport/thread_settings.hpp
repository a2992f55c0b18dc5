#pragma once

#include <cstddef>
#include <functional>
#include <string_view>

namespace wirecall {

/// How wirecall starts its threads. Set members by name: more may be added.
struct ThreadSettings {
  /// In bytes, at least 64 KiB. Zero: the system's default.
  std::size_t stack_size = 0;

  /// Runs first on each new thread, with its name: the place to set priority or affinity. It must not throw.
  std::function<void(std::string_view name)> on_start{};
};

}  // namespace wirecall
