#pragma once

#include <cstdlib>
#include <string>

#include <wirecall/dds.hpp>

namespace bench {

/// The defaults, except that BENCH_SOCKET_BUFFER sets `Limits::socket_buffer`.
inline wirecall::ParticipantSettings node_settings() {
  wirecall::ParticipantSettings settings;
  if (const char* const bytes = std::getenv("BENCH_SOCKET_BUFFER"))
    settings.limits.socket_buffer = std::stoul(bytes);
  return settings;
}

}  // namespace bench
