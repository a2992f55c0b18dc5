#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <string_view>

#include <wirecall/xtypes/mapping.hpp>

namespace wirecall::detail {

/// In discovery and on command lines, in the order of `Mapping`.
inline constexpr std::array<const char*, 4> mapping_names{"enhanced", "basic", "fastdds", "ros2"};

constexpr const char* name_of(Mapping mapping) { return mapping_names[static_cast<std::size_t>(mapping)]; }

constexpr std::optional<Mapping> mapping_named(std::string_view name) {
  const auto* const found = std::ranges::find(mapping_names, name);
  if (found == mapping_names.end()) return std::nullopt;
  return static_cast<Mapping>(found - mapping_names.begin());
}

/// "robot::Arm" is "robot_Arm" in the names of topics (DDS-RPC 7.4.1).
inline std::string with_underscores(std::string scoped_name) {
  for (std::size_t at = 0; (at = scoped_name.find("::")) != std::string::npos;)
    scoped_name.erase(at, 1)[at] = '_';
  return scoped_name;
}

}  // namespace wirecall::detail
