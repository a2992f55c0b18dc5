#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <string>

namespace wirecall::test {

/// The tests that a simulation's seeds are shared among.
inline constexpr std::uint64_t seed_shards = 4;

/// SIMULATION_SEEDS raises it for a long run.
inline std::uint64_t seed_count(std::uint64_t usual) {
  const char* const wanted = std::getenv("SIMULATION_SEEDS");
  return std::max<std::uint64_t>(usual, wanted == nullptr ? 0 : std::stoull(wanted));
}

}  // namespace wirecall::test
