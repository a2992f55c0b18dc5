#pragma once

#include <cstdlib>
#include <string_view>

#include <fastdds/dds/domain/qos/DomainParticipantQos.hpp>
#include <fastdds/rtps/transport/UDPv4TransportDescriptor.h>
#include <fastdds/rtps/transport/UDPv6TransportDescriptor.h>
#include <fastrtps/utils/IPLocator.h>

namespace peer {

// The shared memory transport would leave files behind whenever a peer is killed.
inline auto udp_only() {
  eprosima::fastdds::dds::DomainParticipantQos qos;
  qos.transport().use_builtin_transports = false;
  if (std::getenv("PEER_IPV6") != nullptr) {
    qos.transport().user_transports.push_back(
        std::make_shared<eprosima::fastdds::rtps::UDPv6TransportDescriptor>());
    return qos;
  }
  const auto udp = std::make_shared<eprosima::fastdds::rtps::UDPv4TransportDescriptor>();
  qos.transport().user_transports.push_back(udp);

  // Where the tests have no network of their own, they keep to unicast on loopback.
  if (const char* confine = std::getenv("CONFINE");
      confine != nullptr && confine == std::string_view{"loopback"}) {
    udp->interfaceWhiteList = {"127.0.0.1"};
    udp->maxInitialPeersRange = 120;
    eprosima::fastrtps::rtps::Locator_t loopback;
    eprosima::fastrtps::rtps::IPLocator::setIPv4(loopback, "127.0.0.1");
    qos.wire_protocol().builtin.initialPeersList.push_back(loopback);
    // Naming a unicast locator is what turns multicast off.
    qos.wire_protocol().builtin.metatrafficUnicastLocatorList.push_back(loopback);
  }
  return qos;
}

}  // namespace peer
