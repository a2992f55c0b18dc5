#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <wirecall/rtps/limits.hpp>
#include <wirecall/transport/thread_settings.hpp>

namespace spdlog {
class logger;
}

namespace wirecall {

enum class LogLevel { debug, info, warning, error, off };

/// What is left unset comes from the environment variable named beside it. Set members by name: more will be
/// added.
struct ParticipantSettings {
  /// WIRECALL_DOMAIN: 0 to 232. Default 0.
  std::optional<std::uint32_t> domain{};

  /// WIRECALL_INTERFACES: the names or addresses to announce and to multicast on. Default: all that are up at
  /// any time, and loopback while there is no other. If only loopback is named, nothing leaves or enters the
  /// host.
  std::optional<std::vector<std::string>> interfaces{};

  /// WIRECALL_PEERS: hosts to look for participants on by unicast, each "host" or "host:port".
  std::optional<std::vector<std::string>> peers{};

  /// WIRECALL_IPV6: whether to use IPv6 in place of IPv4. Default: no.
  std::optional<bool> ipv6{};

  /// Whether to discover by multicast. Without it, or where there is none, this host is probed by unicast.
  bool multicast = true;

  /// WIRECALL_SPIN_US: how long a thread that waits polls the socket before it sleeps, up to 1 s. It trades a
  /// core for the time that waking takes. Default: zero.
  std::optional<Duration> spin{};

  /// Whether to announce the definitions of types and to ask for those of others. Without it, types are
  /// matched by their names. Default: yes, in a build that has it.
  std::optional<bool> type_discovery{};

  /// WIRECALL_LOG. Default: warning, or with a `logger` whatever its own level lets through.
  std::optional<LogLevel> log_level{};

  /// Default: standard error.
  std::shared_ptr<spdlog::logger> logger{};

  /// WIRECALL_PCAP: a capture file to add all its datagrams to. Default, or if empty: none.
  std::optional<std::string> capture_file{};

  /// Shown to other participants and in captures.
  std::string name{};

  /// How long after last hearing from this participant others forget it. At least 100 ms.
  Duration lease = std::chrono::seconds{10};

  /// The RTPS vendor id. Participants with different ids treat each other as different stacks.
  std::array<std::uint8_t, 2> vendor_id{0x57, 0x43};

  Limits limits{};

  /// For the background thread and the listeners' thread.
  ThreadSettings threads{};

  /// Whether it looks for other participants and lets them find it. If not, its entities match only each
  /// other.
  bool discovers = true;
};

}  // namespace wirecall
