#pragma once

#include <array>
#include <compare>
#include <cstdint>

namespace wirecall::rtps {

/// A sample's place in its writer's history, from 1 (RTPS 8.3.5.4).
struct SequenceNumber {
  std::int64_t value = 0;

  static constexpr SequenceNumber from_words(std::int32_t high, std::uint32_t low) {
    return {std::int64_t{high} << 32 | low};
  }
  static constexpr SequenceNumber unknown() { return from_words(-1, 0); }

  constexpr std::int32_t high() const { return static_cast<std::int32_t>(value >> 32); }
  constexpr std::uint32_t low() const { return static_cast<std::uint32_t>(value); }

  friend constexpr auto operator<=>(SequenceNumber, SequenceNumber) = default;
  friend constexpr SequenceNumber operator+(SequenceNumber n, std::int64_t steps) {
    return {n.value + steps};
  }
  friend constexpr SequenceNumber operator-(SequenceNumber n, std::int64_t steps) {
    return {n.value - steps};
  }
  friend constexpr std::int64_t operator-(SequenceNumber a, SequenceNumber b) { return a.value - b.value; }
};

/// A fragment's place in its sample, from 1.
using FragmentNumber = std::uint32_t;

/// Up to 256 numbers from a base upwards (RTPS 8.3.5.5 and 8.3.5.7).
template <class Number>
struct NumberSet {
  static constexpr std::uint32_t capacity = 256;

  Number base{};
  std::uint32_t bit_count = 0;
  std::array<std::uint32_t, capacity / 32> words{};

  /// Adds `base + offset`; the offset is below `capacity`.
  void add(std::uint32_t offset) {
    words[offset / 32] |= 0x80000000U >> (offset % 32);
    if (offset >= bit_count) bit_count = offset + 1;
  }

  bool has(std::uint32_t offset) const { return (words[offset / 32] & (0x80000000U >> (offset % 32))) != 0; }

  bool empty() const {
    for (std::uint32_t offset = 0; offset < bit_count; ++offset) {
      if (has(offset)) return false;
    }
    return true;
  }

  template <class Visit>
  void for_each(Visit&& visit) const {
    for (std::uint32_t offset = 0; offset < bit_count; ++offset) {
      if (has(offset)) visit(base + offset);
    }
  }
};

using SequenceNumberSet = NumberSet<SequenceNumber>;
using FragmentNumberSet = NumberSet<FragmentNumber>;

}  // namespace wirecall::rtps
