#pragma once

#include <array>
#include <cstdint>

namespace wirecall::cdr {

/// Identifies an instance of a keyed topic (XTypes 7.6.8).
using KeyHash = std::array<std::uint8_t, 16>;

}  // namespace wirecall::cdr
