#pragma once

#include <cstdint>
#include <span>
#include <vector>

// What is the same in each stack's program for one-way samples, which defines `publish` and `subscribe`:
//
//   PROGRAM writer|reader reliable|best-effort|latest
//
// Both roles print "ready" once they match. For each line "BYTES COUNT SECONDS" of its input, the writer
// writes that many samples, that many seconds apart. For each sample, the reader prints when it was written
// and when it was taken, in seconds of the monotonic clock, which all processes share.
namespace bench::topic {

using Bytes = std::vector<std::uint8_t>;

enum class Delivery {
  /// Reliable and keep-all.
  reliable,
  best_effort,
  /// Reliable, from a writer that keeps only its last sample.
  latest,
};

inline constexpr const char* name = "Samples";
/// How long a write may wait for room.
inline constexpr int blocking_seconds = 60;

/// Makes a writer, waits for a match, and then writes for as long as `next_sample` returns true.
void publish(Delivery delivery);
/// Makes a reader, waits for a match, and then passes each sample to `report`.
[[noreturn]] void subscribe(Delivery delivery);

void say_ready();
/// Waits until a sample is due, and fills it in. Returns false at the end of the input.
bool next_sample(Bytes& sample);
void report(std::span<const std::uint8_t> sample);

void require(bool holds, const char* otherwise);

}  // namespace bench::topic
