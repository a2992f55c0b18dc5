#pragma once

#include <string>
#include <vector>

#include <wirecall/discovery/detail/topic_digest.hpp>
#include <wirecall/rtps/detail/wire.hpp>

namespace wirecall::discovery {

/// The bits of a BuiltinEndpointSet (RTPS 9.3.2). Each reader's bit follows its writer's.
namespace builtin {
inline constexpr std::uint32_t spdp_writer = 1U << 0;
inline constexpr std::uint32_t publications_writer = 1U << 2;
inline constexpr std::uint32_t subscriptions_writer = 1U << 4;
inline constexpr std::uint32_t participant_message_writer = 1U << 10;
inline constexpr std::uint32_t type_request_writer = 1U << 12;
inline constexpr std::uint32_t type_reply_writer = 1U << 14;

constexpr std::uint32_t reader_of(std::uint32_t writer) { return writer << 1; }
inline constexpr std::uint32_t writers =
    spdp_writer | publications_writer | subscriptions_writer | participant_message_writer;
inline constexpr std::uint32_t type_writers = type_request_writer | type_reply_writer;
}  // namespace builtin

/// What SPDP says of a participant (RTPS 8.5.3.2).
struct ParticipantData {
  rtps::GuidPrefix prefix;
  rtps::VendorId vendor{};
  std::optional<std::uint32_t> domain;
  std::string domain_tag;
  std::string name;
  std::uint32_t builtin_endpoints = builtin::writers | builtin::reader_of(builtin::writers);
  Duration lease = std::chrono::seconds{100};
  std::vector<rtps::Locator> metatraffic_unicast;
  std::vector<rtps::Locator> default_unicast;
  // Ours only.
  std::optional<TopicDigest> topics;
  /// As `rtps::Peer` has it.
  std::uint32_t receive_buffer = 0;

  /// If it is Cyclone: whether it says that its version is 0.10 or earlier.
  bool is_early_cyclone = false;

  friend bool operator==(const ParticipantData&, const ParticipantData&) = default;
};

rtps::Buffer serialize(const ParticipantData& data);

/// Nothing if the announcement is invalid or has a must-understand parameter that we do not.
std::optional<ParticipantData> parse_participant_data(rtps::Bytes payload, bool from_wirecall);

}  // namespace wirecall::discovery
