#pragma once

#include <array>
#include <cstdint>
#include <set>
#include <string_view>

namespace wirecall::discovery {

/// A Bloom filter of the topics that a participant writes and reads. It rides in SPDP, so that two wirecall
/// participants with nothing to say to each other exchange nothing more: the many clients of one service
/// would otherwise all discover each other.
struct TopicDigest {
  enum class Role { writes, reads };

  /// The three bits that stand for a topic: 256 for written topics, then 256 for read ones. This is wire
  /// format.
  using Bits = std::array<std::size_t, 3>;
  static Bits bits_for(Role role, std::string_view topic);

  void add(Role role, std::string_view topic);
  /// Never false for a topic that was added.
  bool may_have(Role role, std::string_view topic) const { return has(bits_for(role, topic)); }
  bool has(const Bits& topic) const;

  std::array<std::uint8_t, 64> bits{};

  friend bool operator==(const TopicDigest&, const TopicDigest&) = default;
};

}  // namespace wirecall::discovery
