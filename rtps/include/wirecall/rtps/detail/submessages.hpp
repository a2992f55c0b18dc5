#pragma once

#include <variant>

#include <wirecall/rtps/detail/change.hpp>

// The submessages that pass between a writer and a reader (RTPS 8.3.7).
namespace wirecall::rtps {

enum class SubmessageId : std::uint8_t {
  pad = 0x01,
  acknack = 0x06,
  heartbeat = 0x07,
  gap = 0x08,
  info_ts = 0x09,
  info_src = 0x0c,
  info_dst = 0x0e,
  nack_frag = 0x12,
  heartbeat_frag = 0x13,
  data = 0x15,
  data_frag = 0x16,
};

namespace flag {
inline constexpr std::uint8_t little_endian = 0x01;
inline constexpr std::uint8_t final = 0x02;         // HEARTBEAT, ACKNACK
inline constexpr std::uint8_t liveliness = 0x04;    // HEARTBEAT
inline constexpr std::uint8_t invalidate = 0x02;    // INFO_TS
inline constexpr std::uint8_t inline_qos = 0x02;    // DATA, DATA_FRAG
inline constexpr std::uint8_t data = 0x04;          // DATA
inline constexpr std::uint8_t key = 0x08;           // DATA
inline constexpr std::uint8_t fragment_key = 0x04;  // DATA_FRAG
}  // namespace flag

/// Tells a repeated HEARTBEAT or ACKNACK from a new one.
using Count = std::uint32_t;

/// The two ends of a submessage. An unknown reader means every matched one.
struct Route {
  EntityId reader = EntityId::unknown;
  EntityId writer = EntityId::unknown;
};

struct Data {
  Route route;
  SequenceNumber sequence_number;
  InlineQos qos;
  Bytes payload;
  /// Its number counts, but it has nothing we may deliver: no content, or inline QoS that must be understood.
  bool unusable = false;
};

/// `data.payload` holds whole fragments, from `first_fragment` on.
struct DataFrag {
  Data data;
  FragmentNumber first_fragment = 1;
  std::uint16_t fragment_size = 0;
  std::uint32_t sample_size = 0;
};

struct Heartbeat {
  Route route;
  SequenceNumber first;
  SequenceNumber last;
  Count count = 0;
  bool final = false;
  /// The application has asserted that the writer is alive.
  bool liveliness = false;
};

struct HeartbeatFrag {
  Route route;
  SequenceNumber sequence_number;
  FragmentNumber last_fragment = 0;
  Count count = 0;
};

struct AckNack {
  Route route;
  /// Everything below the base has arrived.
  SequenceNumberSet missing;
  Count count = 0;
  bool final = false;

  /// A reader that has heard no HEARTBEAT asks for one in this way: Fast DDS by base, Cyclone by count.
  bool is_preemptive() const { return missing.base.value == 0 || count == 0; }
};

struct NackFrag {
  Route route;
  SequenceNumber sequence_number;
  FragmentNumberSet missing;
  Count count = 0;
};

/// The numbers from `start` to below `list.base`, and those in `list`, will never be sent.
struct Gap {
  Route route;
  SequenceNumber start;
  SequenceNumberSet list;
};

using Submessage = std::variant<Data, DataFrag, Heartbeat, HeartbeatFrag, AckNack, NackFrag, Gap>;

constexpr FragmentNumber fragment_count(std::size_t sample_size, std::size_t fragment_size) {
  return static_cast<FragmentNumber>(sample_size / fragment_size +
                                     (sample_size % fragment_size != 0 ? 1 : 0));
}

/// What a payload counts against the send window: even a tiny datagram takes this much of a socket's buffer.
constexpr std::size_t window_cost(std::size_t size) { return std::max(size, std::size_t{1024}); }

}  // namespace wirecall::rtps
