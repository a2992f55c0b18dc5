// How the protocol's values read in logs and error messages.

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
  const Ipv4Address ip = locator.ipv4();
  return fmt::format("{}.{}.{}.{}:{}", ip[0], ip[1], ip[2], ip[3], locator.port);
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
