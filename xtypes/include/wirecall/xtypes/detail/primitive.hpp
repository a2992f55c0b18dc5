#pragma once

#include <cstdint>

namespace wirecall::xtypes {

enum class Primitive : std::uint8_t {
  boolean,
  octet,
  char8,
  char16,
  int8,
  uint8,
  int16,
  uint16,
  int32,
  uint32,
  int64,
  uint64,
  float32,
  float64,
  float128
};

/// The narrowest integer type with that many bits.
constexpr Primitive integer_holding(unsigned bits, bool is_signed) {
  const int size_step = bits <= 8 ? 0 : bits <= 16 ? 1 : bits <= 32 ? 2 : 3;
  return static_cast<Primitive>(static_cast<int>(Primitive::int8) + 2 * size_step + (is_signed ? 0 : 1));
}

}  // namespace wirecall::xtypes
