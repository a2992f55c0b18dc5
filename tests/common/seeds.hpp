#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <set>
#include <string>

namespace wirecall::test {

/// The tests that a simulation's seeds are shared among.
inline constexpr std::uint64_t seed_shards = 4;

/// The seeds that one of those tests runs. SIMULATION_SEEDS raises their number for a long run, and
/// SIMULATION_SEED picks a single one. Seeds that have found a fault are always among them.
inline std::set<std::uint64_t> seeds_of(std::uint64_t shard, std::uint64_t usual_count,
                                        std::set<std::uint64_t> seeds = {}) {
  if (const char* const only = std::getenv("SIMULATION_SEED")) {
    seeds = {std::stoull(only)};
  } else {
    const char* const wanted = std::getenv("SIMULATION_SEEDS");
    const auto count = std::max<std::uint64_t>(usual_count, wanted == nullptr ? 0 : std::stoull(wanted));
    for (std::uint64_t seed = 0; seed < count; ++seed) seeds.insert(seed);
  }
  std::erase_if(seeds, [&](std::uint64_t seed) { return seed % seed_shards != shard; });
  return seeds;
}

}  // namespace wirecall::test
