#pragma once

#include <stdexcept>
#include <string>

#include <wirecall/transport/detail/transport.hpp>
#include <wirecall/transport/thread_settings.hpp>

namespace asio {
class io_context;
}

namespace wirecall::transport {

struct UdpSettings {
  std::uint32_t domain = 0;
  /// Names or addresses. None means all that are up, and loopback only if there is no other.
  std::vector<std::string> interfaces;
  /// "host" or "host:port".
  std::vector<std::string> peers;
  bool multicast = true;
  std::size_t probed_participants = 1;
  Locator::Kind kind = Locator::Kind::udp_v4;
  std::size_t socket_buffer = std::size_t{4} << 20;
  ThreadSettings threads;
  rtps::Nanoseconds spin{};
};

/// A setting that cannot be honoured. The caller knows where it came from, and names it.
class SettingError : public std::invalid_argument {
 public:
  enum class Setting { interfaces, peers };
  SettingError(Setting which, const std::string& why) : std::invalid_argument{why}, setting{which} {}
  Setting setting;
};

/// Opens the participant's sockets. Throws SettingError or std::system_error.
std::unique_ptr<Transport> open_udp(const UdpSettings& settings);
/// The same with no thread: the loop does all that happens while nobody waits.
std::unique_ptr<Transport> open_udp(const UdpSettings& settings, asio::io_context& loop);

}  // namespace wirecall::transport
