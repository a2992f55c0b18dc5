#pragma once

#include <string>
#include <vector>

#include <wirecall/dds/participant.hpp>
#include <wirecall/rtps/detail/submessages.hpp>
#include <wirecall/transport/detail/sim_network.hpp>

namespace wirecall::test {

using namespace std::chrono_literals;
using Packet = transport::SimNetwork::Packet;

/// A participant, and the host that it is alone on.
struct SimParticipant : DomainParticipant {
  rtps::Ipv4Address address;
};

/// A simulated network with whole participants on it. Declare it before them.
class Simulation : public transport::SimNetwork {
 public:
  explicit Simulation(std::uint64_t seed = 1) : SimNetwork{seed} {}

  /// Unless the settings have a logger, its lines of every level go to `log`.
  SimParticipant add(ParticipantSettings settings = {}, Host host = {});

  /// Gives the host an interface, a switch port, both or neither, of 1 to 128 Mbit/s with a queue of 8 to 64
  /// kB.
  void add_random_links(rtps::Ipv4Address host, std::mt19937_64& random);

  /// Lines such as "warning: text".
  std::vector<std::string> log;
};

/// The submessages of a packet, which they borrow from.
std::vector<rtps::Submessage> submessages(const Packet& packet);

/// Whether the packet has a submessage of that kind about a user's writer, or with `builtin` about
/// discovery's.
template <class Kind>
bool carries(const Packet& packet, bool builtin = false) {
  for (const rtps::Submessage& submessage : submessages(packet)) {
    if (const Kind* found = std::get_if<Kind>(&submessage)) {
      if constexpr (std::is_same_v<Kind, rtps::DataFrag>) {
        if (is_builtin(found->data.route.writer) == builtin) return true;
      } else {
        if (is_builtin(found->route.writer) == builtin) return true;
      }
    }
  }
  return false;
}

}  // namespace wirecall::test
