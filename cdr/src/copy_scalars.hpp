#pragma once

#include <cfloat>

#include <wirecall/cdr/detail/byte_stream.hpp>

namespace wirecall::cdr::detail {

inline constexpr std::size_t long_double_size = 16;

/// The x87 format fills ten bytes. The others hold whatever was in memory, which must not be sent.
inline constexpr std::size_t long_double_value_size = LDBL_MANT_DIG == 64 ? 10 : sizeof(long double);

/// Copies `count` scalars of `size` bytes each between the host's byte order and `order`.
inline void copy_scalars(void* to, const void* from, std::size_t count, std::size_t size, std::endian order) {
  if (size == 1 || order == std::endian::native) {
    std::memcpy(to, from, count * size);
    return;
  }
  const auto* source = static_cast<const std::uint8_t*>(from);
  auto* target = static_cast<std::uint8_t*>(to);
  for (std::size_t at = 0; at < count * size; at += size) {
    std::reverse_copy(source + at, source + at + size, target + at);
  }
}

}  // namespace wirecall::cdr::detail
