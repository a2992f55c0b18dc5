// How the protocol's values read in logs and error messages.

#include <arpa/inet.h>

#include <fmt/core.h>

#include <wirecall/rtps/detail/log.hpp>
#include <wirecall/rtps/detail/wire.hpp>

namespace wirecall::rtps {

std::string to_string(Duration length) {
  if (length.is_infinite()) return "infinite";
  const double seconds = std::chrono::duration<double>{length.to_chrono()}.count();
  return seconds < 1 ? fmt::format("{:g} ms", seconds * 1000) : fmt::format("{:g} s", seconds);
}

std::string to_string(const GuidPrefix& prefix) {
  std::string text;
  for (const std::uint8_t octet : prefix.octets) text += fmt::format("{:02x}", octet);
  return text;
}

std::string to_string(const Guid& guid) {
  return fmt::format("{}.{:08x}", to_string(guid.prefix), static_cast<std::uint32_t>(guid.entity));
}

std::string to_string(const Locator& locator) {
  const bool is_v6 = locator.kind == Locator::Kind::udp_v6;
  std::array<char, INET6_ADDRSTRLEN> text{};
  ::inet_ntop(is_v6 ? AF_INET6 : AF_INET, &locator.address[is_v6 ? 0 : 12], text.data(), text.size());
  if (locator.port == 0) return text.data();
  return is_v6 ? fmt::format("[{}]:{}", text.data(), locator.port)
               : fmt::format("{}:{}", text.data(), locator.port);
}

std::string quote(std::string_view text) {
  constexpr std::size_t longest = 300;
  std::string quoted = "'";
  for (const char c : text.substr(0, longest)) {
    if (c >= ' ' && c <= '~' && c != '\\' && c != '\'') {
      quoted += c;
    } else {
      quoted += fmt::format("\\x{:02x}", static_cast<unsigned char>(c));
    }
  }
  return quoted + (text.size() > longest ? "'..." : "'");
}

}  // namespace wirecall::rtps
