// In a file of its own, so that only the programs that use a loop link its transport.

#include <wirecall/dds/detail/loop.hpp>
#include <wirecall/dds/errors.hpp>

#include "start.hpp"

namespace wirecall::detail {

DomainParticipant start_on_loop(asio::io_context& loop, const ParticipantSettings& settings) {
  if (settings.threads.stack_size != 0 || settings.threads.on_start) {
    throw dds::core::InvalidArgumentError{
        "ParticipantSettings::threads is set, but a participant on an io_context has none; leave it unset"};
  }
  return start_on_udp(settings, [&](const auto& udp) {
    if (udp.spin != rtps::Nanoseconds{}) {
      throw dds::core::InvalidArgumentError{
          "WIRECALL_SPIN_US or ParticipantSettings::spin is set, but the io_context does the waiting; set "
          "spin to zero, and poll the loop"};
    }
    return transport::open_udp(udp, loop);
  });
}

}  // namespace wirecall::detail
