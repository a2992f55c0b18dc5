// The variables with which ROS 2 sets up discovery.

#include <charconv>
#include <cstdlib>

#include <fmt/core.h>

#include <wirecall/ros2.hpp>
#include <wirecall/rtps/detail/log.hpp>
#include <wirecall/transport/detail/ports.hpp>

namespace wirecall {
namespace {

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

/// Empty if it is not set.
std::string_view variable(const char* name) {
  const char* const value = std::getenv(name);
  return value != nullptr ? trimmed(value) : "";
}

[[noreturn]] void refuse(const char* name, std::string_view wanted) {
  throw dds::core::InvalidArgumentError{
      fmt::format("{} is {}; give {}, or unset it", name, rtps::quote(variable(name)), wanted)};
}

std::optional<std::uint32_t> domain() {
  const std::string_view text = variable("ROS_DOMAIN_ID");
  if (text.empty()) return std::nullopt;
  std::uint32_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc{} || end != text.data() + text.size() || number > transport::Ports::max_domain)
    refuse("ROS_DOMAIN_ID", fmt::format("a number from 0 to {}", transport::Ports::max_domain));
  return number;
}

std::optional<std::vector<std::string>> static_peers() {
  std::vector<std::string> peers;
  for (std::string_view rest = variable("ROS_STATIC_PEERS"); !rest.empty();) {
    const std::string_view peer = rest.substr(0, rest.find(';'));
    if (trimmed(peer).find_first_of(",/ ") != std::string_view::npos)
      refuse("ROS_STATIC_PEERS", "addresses or host names with a semicolon between each two");
    if (!trimmed(peer).empty()) peers.emplace_back(trimmed(peer));
    rest.remove_prefix(std::min(peer.size() + 1, rest.size()));
  }
  return peers.empty() ? std::nullopt : std::optional{std::move(peers)};
}

}  // namespace

ParticipantSettings ros2_settings() {
  ParticipantSettings settings{.domain = domain()};
  const std::string_view localhost_only = variable("ROS_LOCALHOST_ONLY");
  if (!localhost_only.empty() && localhost_only != "0" && localhost_only != "1")
    refuse("ROS_LOCALHOST_ONLY", "1 or 0");
  // As in ROS 2, this older variable overrides the other two.
  const std::string_view range = localhost_only == "1" ? "" : variable("ROS_AUTOMATIC_DISCOVERY_RANGE");
  if (localhost_only == "1" || range == "OFF") {
    settings.interfaces = {"lo"};
    settings.peers.emplace();
    settings.multicast = false;
    settings.discovers = range != "OFF";
    return settings;
  }
  if (!range.empty() && range != "SUBNET" && range != "SYSTEM_DEFAULT" && range != "LOCALHOST")
    refuse("ROS_AUTOMATIC_DISCOVERY_RANGE", "SUBNET, LOCALHOST, OFF or SYSTEM_DEFAULT");
  settings.multicast = range != "LOCALHOST";
  if (range != "SYSTEM_DEFAULT") settings.peers = static_peers();
  if (range == "LOCALHOST" && !settings.peers) settings.peers.emplace();
  return settings;
}

}  // namespace wirecall
