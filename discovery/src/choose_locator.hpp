#pragma once

#include <optional>
#include <vector>

#include <wirecall/rtps/detail/locator.hpp>

namespace wirecall::discovery {

/// Of the locators that a peer announces, the one to send to: at the address that we have heard it from if
/// possible, since that network is known to join us, and on loopback only if it has no other.
inline std::optional<rtps::Locator> choose_locator(const std::vector<rtps::Locator>& announced,
                                                   const rtps::Locator& heard_from) {
  if (announced.empty()) return std::nullopt;
  return *std::ranges::min_element(announced, {}, [&](const rtps::Locator& locator) {
    if (locator.address == heard_from.address) return 0;
    return locator.is_loopback() ? 2 : 1;
  });
}

}  // namespace wirecall::discovery
