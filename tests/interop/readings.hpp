#pragma once

#include "common/types.hpp"

namespace wirecall::test {

/// What the peers write as the sample of that index.
inline Reading reading(std::size_t index, std::size_t size) {
  return {static_cast<std::int32_t>(index % 3), static_cast<std::uint32_t>(index),
          "reading " + std::to_string(index), static_cast<double>(index) * 0.5, pattern(size)};
}

}  // namespace wirecall::test
