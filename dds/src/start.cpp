#include "start.hpp"

#include <wirecall/dds/detail/node.hpp>
#include <wirecall/dds/errors.hpp>

#include "environment.hpp"

namespace wirecall::detail {

DomainParticipant start_on_udp(const ParticipantSettings& from_code, const OpenTransport& open) {
  using Kind = rtps::Locator::Kind;
  std::string warning;
  const ParticipantSettings settings = with_environment(from_code, warning);
  check(settings);
  try {
    DomainParticipant participant =
        Node::start(settings, open({.domain = settings.domain.value_or(0),
                                    .interfaces = settings.interfaces.value_or(std::vector<std::string>{}),
                                    .peers = settings.peers.value_or(std::vector<std::string>{}),
                                    .multicast = settings.multicast,
                                    .probed_participants = settings.limits.max_probed_participants,
                                    .kind = settings.ipv6.value_or(false) ? Kind::udp_v6 : Kind::udp_v4,
                                    .socket_buffer = settings.limits.socket_buffer,
                                    .threads = settings.threads,
                                    .spin = settings.spin.value_or(Duration{}).to_chrono()}));
    if (!warning.empty()) {
      Node& node = *Access::core(participant);
      const Turn turn{node};
      node.context().log.warning(std::move(warning));
    }
    return participant;
  } catch (const transport::SettingError& error) {
    const char* const name =
        error.setting == transport::SettingError::Setting::interfaces
            ? (from_code.interfaces ? "ParticipantSettings::interfaces" : "WIRECALL_INTERFACES")
            : (from_code.peers ? "ParticipantSettings::peers" : "WIRECALL_PEERS");
    throw dds::core::InvalidArgumentError{std::string{name} + ": " + error.what()};
  } catch (const std::system_error& error) {
    throw dds::core::Error{std::string{"the participant cannot start: "} + error.what()};
  }
}

}  // namespace wirecall::detail
