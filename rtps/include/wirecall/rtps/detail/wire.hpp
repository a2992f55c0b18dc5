#pragma once

#include <optional>

#include <wirecall/cdr/detail/byte_stream.hpp>
#include <wirecall/rtps/detail/guid.hpp>
#include <wirecall/rtps/detail/locator.hpp>
#include <wirecall/rtps/detail/sequence_number.hpp>
#include <wirecall/rtps/detail/time.hpp>

// The wire form of the elements that messages and discovery data share (RTPS 9.4.2).
namespace wirecall::rtps {

using cdr::Buffer;
using cdr::Bytes;
using cdr::detail::ByteReader;
using cdr::detail::ByteWriter;

inline constexpr std::array<std::uint8_t, 4> protocol_name{'R', 'T', 'P', 'S'};
inline constexpr std::array<std::uint8_t, 2> protocol_version{2, 5};

/// The identity of a sample (DDS-RPC 7.8.2).
struct SampleIdentity {
  Guid writer;
  SequenceNumber sequence_number = SequenceNumber::unknown();

  friend auto operator<=>(const SampleIdentity&, const SampleIdentity&) = default;
};

// An entity id is four octets, which are never swapped.
inline void write(ByteWriter& out, EntityId id) {
  const auto value = static_cast<std::uint32_t>(id);
  out.write(out.order() == std::endian::big ? value : cdr::detail::byte_swapped(value));
}
inline EntityId read_entity_id(ByteReader& in) {
  const auto value = in.read<std::uint32_t>();
  return EntityId{in.order() == std::endian::big ? value : cdr::detail::byte_swapped(value)};
}

inline void write(ByteWriter& out, SequenceNumber number) {
  out.write(number.high());
  out.write(number.low());
}
inline SequenceNumber read_sequence_number(ByteReader& in) {
  const auto high = in.read<std::int32_t>();
  return SequenceNumber::from_words(high, in.read<std::uint32_t>());
}

void write(ByteWriter& out, const Guid& guid);
void write(ByteWriter& out, const SampleIdentity& identity);
void write(ByteWriter& out, const Locator& locator);
void write(ByteWriter& out, Duration length);
void write(ByteWriter& out, Timestamp time);

Guid read_guid(ByteReader& in);
SampleIdentity read_sample_identity(ByteReader& in);
Locator read_locator(ByteReader& in);
/// A negative duration fails the reader.
Duration read_duration(ByteReader& in);
Timestamp read_timestamp(ByteReader& in);

}  // namespace wirecall::rtps
