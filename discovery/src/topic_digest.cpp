#include <algorithm>

#include <wirecall/discovery/detail/topic_digest.hpp>

namespace wirecall::discovery {

TopicDigest::Bits TopicDigest::bits_for(Role role, std::string_view topic) {
  std::uint32_t hash = 2166136261U;  // FNV-1a
  for (const char c : topic) hash = (hash ^ static_cast<std::uint8_t>(c)) * 16777619U;
  hash ^= hash >> 16;
  const std::size_t half = role == TopicDigest::Role::writes ? 0 : 256;
  return {half + (hash & 0xff), half + (hash >> 8 & 0xff), half + (hash >> 16 & 0xff)};
}

void TopicDigest::add(Role role, std::string_view topic) {
  for (const std::size_t bit : bits_for(role, topic))
    bits[bit / 8] |= static_cast<std::uint8_t>(1U << bit % 8);
}

bool TopicDigest::has(const Bits& topic) const {
  return std::ranges::all_of(topic, [&](std::size_t bit) { return (bits[bit / 8] >> bit % 8 & 1) != 0; });
}

}  // namespace wirecall::discovery
