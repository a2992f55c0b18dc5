#pragma once

#include <wirecall/dds/participant.hpp>
#include <wirecall/transport/detail/udp.hpp>

namespace wirecall::detail {

using OpenTransport = std::function<std::unique_ptr<transport::Transport>(const transport::UdpSettings&)>;

/// Completes and checks the settings, and turns what goes wrong into errors that name them.
DomainParticipant start_on_udp(const ParticipantSettings& from_code, const OpenTransport& open);

}  // namespace wirecall::detail
