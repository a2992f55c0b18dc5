#pragma once

#include <array>
#include <bit>
#include <compare>
#include <cstdint>
#include <cstring>
#include <string>
#include <utility>

namespace wirecall::rtps {

using VendorId = std::array<std::uint8_t, 2>;

/// Names a participant (RTPS 8.2.4.3). All zeros is "unknown".
struct GuidPrefix {
  std::array<std::uint8_t, 12> octets{};

  friend bool operator==(const GuidPrefix& a, const GuidPrefix& b) { return a.words() == b.words(); }
  /// By their octets, first to last, so that every stack and every host puts prefixes in the same order.
  friend std::strong_ordering operator<=>(const GuidPrefix& a, const GuidPrefix& b) {
    return a.big_endian_words() <=> b.big_endian_words();
  }

 private:
  /// Words are far quicker to compare than octets.
  using Words = std::pair<std::uint64_t, std::uint32_t>;

  Words words() const {
    Words both;
    std::memcpy(&both.first, octets.data(), sizeof both.first);
    std::memcpy(&both.second, &octets[sizeof both.first], sizeof both.second);
    return both;
  }

  Words big_endian_words() const {
    const Words native = words();
    if (std::endian::native == std::endian::big) return native;
    return {__builtin_bswap64(native.first), __builtin_bswap32(native.second)};
  }
};

/// Names an endpoint within its participant: three octets of key and one of kind (RTPS 9.3.1.2).
enum class EntityId : std::uint32_t {
  unknown = 0,
  participant = 0x000001c1,
  spdp_writer = 0x000100c2,
  spdp_reader = 0x000100c7,
  publications_writer = 0x000003c2,
  publications_reader = 0x000003c7,
  subscriptions_writer = 0x000004c2,
  subscriptions_reader = 0x000004c7,
  participant_message_writer = 0x000200c2,
  participant_message_reader = 0x000200c7,
  type_request_writer = 0x000300c3,
  type_request_reader = 0x000300c4,
  type_reply_writer = 0x000301c3,
  type_reply_reader = 0x000301c4,
};

enum class EntityKind : std::uint8_t {
  keyed_writer = 0x02,
  keyless_writer = 0x03,
  keyless_reader = 0x04,
  keyed_reader = 0x07,
};

inline constexpr std::uint32_t max_entity_key = 0xffffff;

constexpr EntityId make_entity_id(std::uint32_t key, EntityKind kind) {
  return EntityId{key << 8 | static_cast<std::uint8_t>(kind)};
}
constexpr EntityKind kind_of(EntityId id) {
  return static_cast<EntityKind>(static_cast<std::uint32_t>(id) & 0x3f);
}
constexpr bool is_builtin(EntityId id) { return (static_cast<std::uint32_t>(id) & 0xc0) == 0xc0; }
constexpr bool is_writer(EntityId id) {
  return kind_of(id) == EntityKind::keyed_writer || kind_of(id) == EntityKind::keyless_writer;
}
constexpr bool is_reader(EntityId id) {
  return kind_of(id) == EntityKind::keyed_reader || kind_of(id) == EntityKind::keyless_reader;
}
constexpr bool is_keyed(EntityId id) {
  return kind_of(id) == EntityKind::keyed_writer || kind_of(id) == EntityKind::keyed_reader;
}

/// Ordered by prefix first, so the endpoints of one participant are neighbours in a map.
struct Guid {
  GuidPrefix prefix;
  EntityId entity = EntityId::unknown;

  static Guid from_octets(const std::array<std::uint8_t, 16>& octets) {
    Guid guid;
    std::memcpy(guid.prefix.octets.data(), octets.data(), sizeof guid.prefix);
    guid.entity = EntityId{std::uint32_t{octets[12]} << 24 | std::uint32_t{octets[13]} << 16 |
                           std::uint32_t{octets[14]} << 8 | octets[15]};
    return guid;
  }

  std::array<std::uint8_t, 16> octets() const {
    const auto part = [this](int shift) {
      return static_cast<std::uint8_t>(static_cast<std::uint32_t>(entity) >> shift);
    };
    std::array<std::uint8_t, 16> all{0, 0, 0, 0, 0,        0,        0,       0,
                                     0, 0, 0, 0, part(24), part(16), part(8), part(0)};
    std::memcpy(all.data(), prefix.octets.data(), sizeof prefix);
    return all;
  }

  friend auto operator<=>(const Guid&, const Guid&) = default;
};

std::string to_string(const GuidPrefix& prefix);
std::string to_string(const Guid& guid);

}  // namespace wirecall::rtps
