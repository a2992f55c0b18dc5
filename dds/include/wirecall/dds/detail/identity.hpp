#pragma once

#include <bit>

#include <wirecall/dds/sample_identity.hpp>
#include <wirecall/rtps/detail/wire.hpp>

// Between the standard's identity types, which users see, and the protocol's.
namespace wirecall::detail {

inline dds::GUID_t to_dds(const rtps::Guid& guid) { return std::bit_cast<dds::GUID_t>(guid.octets()); }

inline rtps::Guid to_rtps(const dds::GUID_t& guid) {
  return rtps::Guid::from_octets(std::bit_cast<std::array<std::uint8_t, 16>>(guid));
}

inline dds::SampleIdentity to_dds(const rtps::SampleIdentity& identity) {
  return {to_dds(identity.writer), {identity.sequence_number.high(), identity.sequence_number.low()}};
}

inline rtps::SampleIdentity to_rtps(const dds::SampleIdentity& identity) {
  const dds::SequenceNumber_t& number = identity.sequence_number;
  return {to_rtps(identity.writer_guid), rtps::SequenceNumber::from_words(number.high, number.low)};
}

}  // namespace wirecall::detail
