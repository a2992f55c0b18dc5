#pragma once

#include <wirecall/dds/participant.hpp>

namespace asio {
class io_context;
}

namespace wirecall::detail {

DomainParticipant start_on_loop(asio::io_context& loop, const ParticipantSettings& settings);

}  // namespace wirecall::detail
