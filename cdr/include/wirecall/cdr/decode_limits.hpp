#pragma once

#include <cstddef>

namespace wirecall::cdr {

/// What one payload may cost its reader, beyond what the bounds in its type allow.
struct DecodeLimits {
  /// Collections within collections, which is how a type recurses. Beyond it: `DecodeError::too_deep`.
  std::size_t max_depth = 100;

  /// An element can be far larger in memory than on the wire. The elements of all collections may take
  /// `base_memory` plus `memory_per_byte` for each byte of payload. Beyond it: `DecodeError::too_large`.
  std::size_t base_memory = std::size_t{4} << 20;
  std::size_t memory_per_byte = 64;
};

}  // namespace wirecall::cdr
