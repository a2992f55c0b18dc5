#include <wirecall/rtps/detail/message_builder.hpp>

#include "inline_qos.hpp"

namespace wirecall::rtps {
namespace {

constexpr std::size_t submessage_header_size = 4;
constexpr std::size_t info_ts_size = 12;
// From behind octetsToInlineQos to the inline QoS.
constexpr std::uint16_t data_fields_size = 16;
constexpr std::uint16_t data_frag_fields_size = 28;

void write(ByteWriter& out, const Route& route) {
  write(out, route.reader);
  write(out, route.writer);
}

template <class Number>
std::size_t word_count(const NumberSet<Number>& set) {
  return (set.bit_count + 31) / 32;
}

template <class Number>
void write_bits(ByteWriter& out, const NumberSet<Number>& set) {
  out.write(set.bit_count);
  for (std::size_t word = 0; word < word_count(set); ++word) out.write(set.words[word]);
}

void write_data_start(ByteWriter& out, const Data& data, std::uint16_t fields_size) {
  out.write(std::uint16_t{0});
  out.write(fields_size);
  write(out, data.route);
  write(out, data.sequence_number);
}

std::size_t body_size(const Data& data, std::size_t fields_size) {
  const std::size_t size = 4 + fields_size + inline_qos_size(data.qos) + data.payload.size();
  return size + cdr::detail::padding_for(size, 4);
}

unsigned inline_qos_flag(const Data& data) { return data.qos.empty() ? 0U : flag::inline_qos; }

}  // namespace

MessageBuilder::MessageBuilder(DatagramSink& sink, const GuidPrefix& source, VendorId vendor)
    : sink_{sink}, source_{source}, vendor_{vendor} {}

std::uint16_t MessageBuilder::fragment_size(const Change& change, std::size_t datagram_size) {
  // The message's header, INFO_DST, INFO_TS, and a submessage up to its own fields.
  constexpr std::size_t preamble = 20 + 16 + info_ts_size + submessage_header_size + 4;
  const std::size_t room = (datagram_size & ~std::size_t{3}) - preamble - inline_qos_size(change.qos);
  const bool fits_whole = change.payload.size() <= room - data_fields_size;
  return static_cast<std::uint16_t>(room - (fits_whole ? data_fields_size : data_frag_fields_size));
}

void MessageBuilder::begin(const Locator& to, const GuidPrefix& participant, std::size_t max_size,
                           unsigned interface) {
  flush();
  to_ = to;
  participant_ = participant;
  max_size_ = max_size;
  interface_ = interface;
}

void MessageBuilder::flush() {
  send_datagram();
  if (std::exchange(is_in_batch_, false)) sink_.end_batch();
}

void MessageBuilder::send_datagram() {
  if (datagram_.empty()) return;
  const Bytes own = datagram_.bytes();
  const std::size_t place = borrowed_.bytes.empty() ? own.size() : borrowed_.place;
  sink_.send(
      to_, {own.first(place), borrowed_.bytes, own.subspan(place), interface_,
            is_in_batch_ && own.size() + borrowed_.bytes.size() <= max_size_, participant_ == GuidPrefix{}});
  borrowed_ = {};
  datagram_.truncate(0);
  stamped_.reset();
}

void MessageBuilder::reserve(std::size_t size) {
  if (datagram_.empty() || datagram_.size() + borrowed_.bytes.size() + size <= max_size_) return;
  is_in_batch_ = true;
  send_datagram();
}

template <class WriteBody>
void MessageBuilder::add_submessage(SubmessageId id, unsigned flags, std::size_t size,
                                    WriteBody&& write_body) {
  ByteWriter out{datagram_, std::endian::little};
  const auto write_header = [&](SubmessageId kind, unsigned bits, std::size_t length) {
    out.write(static_cast<std::uint8_t>(kind));
    out.write(static_cast<std::uint8_t>(bits | flag::little_endian));
    out.write(static_cast<std::uint16_t>(length));
  };

  reserve(submessage_header_size + size);
  if (datagram_.empty()) {
    out.write_octets(protocol_name);
    out.write_octets(protocol_version);
    out.write_octets(vendor_);
    out.write_octets(source_.octets);
    if (participant_ != GuidPrefix{}) {
      write_header(SubmessageId::info_dst, 0, participant_.octets.size());
      out.write_octets(participant_.octets);
    }
  }
  write_header(id, flags, size);
  write_body(out);
  out.align(4);
}

void MessageBuilder::stamp(Timestamp timestamp, std::size_t size_to_follow) {
  reserve(info_ts_size + submessage_header_size + size_to_follow);
  if (stamped_ == timestamp) return;
  add_submessage(SubmessageId::info_ts, 0, 8, [&](ByteWriter& out) { write(out, timestamp); });
  stamped_ = timestamp;
}

void MessageBuilder::write_payload(Bytes payload, const SharedChange& owner) {
  // Below this a copy costs less than a gathering send.
  // A batch is copied in any case.
  const std::size_t worth_borrowing = is_in_batch_ ? 512 : 8 << 10;
  if (owner != nullptr && borrowed_.bytes.empty() && payload.size() >= worth_borrowing) {
    // Whole words only, so that what follows is aligned alike with and without them.
    borrowed_ = {payload.first(payload.size() & ~std::size_t{3}), datagram_.size(), owner};
    payload = payload.subspan(borrowed_.bytes.size());
  }
  datagram_.append(payload);
}

void MessageBuilder::add(const Data& data, Timestamp timestamp, const SharedChange& owner) {
  unsigned flags = inline_qos_flag(data);
  if (!data.payload.empty()) flags |= data.qos.is_key_only() ? flag::key : flag::data;
  const std::size_t size = body_size(data, data_fields_size);
  stamp(timestamp, size);
  add_submessage(SubmessageId::data, flags, size, [&](ByteWriter& out) {
    write_data_start(out, data, data_fields_size);
    write_inline_qos(datagram_, data.qos);
    write_payload(data.payload, owner);
  });
}

// Every fragment repeats the inline QoS, since Fast DDS takes it from whichever arrives first.
void MessageBuilder::add(const DataFrag& fragments, Timestamp timestamp, const SharedChange& owner) {
  const Data& data = fragments.data;
  const unsigned flags = inline_qos_flag(data) | (data.qos.is_key_only() ? flag::fragment_key : 0U);
  const std::size_t size = body_size(data, data_frag_fields_size);
  // Several fragments are a bundle, which may be larger than the MTU and must not part from its INFO_TS.
  const std::size_t usual_max_size = max_size_;
  if (data.payload.size() > fragments.fragment_size) {
    reserve(size);
    max_size_ += size;
  }
  stamp(timestamp, size);
  add_submessage(SubmessageId::data_frag, flags, size, [&](ByteWriter& out) {
    write_data_start(out, data, data_frag_fields_size);
    out.write(fragments.first_fragment);
    out.write(static_cast<std::uint16_t>(fragment_count(data.payload.size(), fragments.fragment_size)));
    out.write(fragments.fragment_size);
    out.write(fragments.sample_size);
    write_inline_qos(datagram_, data.qos);
    write_payload(data.payload, owner);
  });
  max_size_ = usual_max_size;
}

void MessageBuilder::add(const Heartbeat& heartbeat) {
  const unsigned flags =
      (heartbeat.final ? flag::final : 0U) | (heartbeat.liveliness ? flag::liveliness : 0U);
  add_submessage(SubmessageId::heartbeat, flags, 28, [&](ByteWriter& out) {
    write(out, heartbeat.route);
    write(out, heartbeat.first);
    write(out, heartbeat.last);
    out.write(heartbeat.count);
  });
}

void MessageBuilder::add(const HeartbeatFrag& heartbeat) {
  add_submessage(SubmessageId::heartbeat_frag, 0, 24, [&](ByteWriter& out) {
    write(out, heartbeat.route);
    write(out, heartbeat.sequence_number);
    out.write(heartbeat.last_fragment);
    out.write(heartbeat.count);
  });
}

void MessageBuilder::add(const AckNack& acknack) {
  const std::size_t size = 24 + 4 * word_count(acknack.missing);
  add_submessage(SubmessageId::acknack, acknack.final ? flag::final : 0U, size, [&](ByteWriter& out) {
    write(out, acknack.route);
    write(out, acknack.missing.base);
    write_bits(out, acknack.missing);
    out.write(acknack.count);
  });
}

void MessageBuilder::add(const NackFrag& nack) {
  add_submessage(SubmessageId::nack_frag, 0, 28 + 4 * word_count(nack.missing), [&](ByteWriter& out) {
    write(out, nack.route);
    write(out, nack.sequence_number);
    out.write(nack.missing.base);
    write_bits(out, nack.missing);
    out.write(nack.count);
  });
}

void MessageBuilder::add(const Gap& gap) {
  add_submessage(SubmessageId::gap, 0, 28 + 4 * word_count(gap.list), [&](ByteWriter& out) {
    write(out, gap.route);
    write(out, gap.start);
    write(out, gap.list.base);
    write_bits(out, gap.list);
  });
}

}  // namespace wirecall::rtps
