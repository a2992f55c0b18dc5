#include <wirecall/rtps/detail/message_parser.hpp>

#include "inline_qos.hpp"

namespace wirecall::rtps {
namespace {

// No writer gets this far, and below it sums of numbers and offsets cannot overflow.
constexpr SequenceNumber highest_number{std::int64_t{1} << 62};

SequenceNumber read_number(ByteReader& in, std::int64_t lowest) {
  const SequenceNumber number = read_sequence_number(in);
  if (number.value >= lowest && number <= highest_number) return number;
  in.fail();
  return {};
}

Route read_route(ByteReader& in) { return {read_entity_id(in), read_entity_id(in)}; }

template <class Number>
NumberSet<Number> read_set(ByteReader& in, Number base) {
  NumberSet<Number> set{base, in.read<std::uint32_t>()};
  if (set.bit_count > set.capacity) {
    in.fail();
    return {};
  }
  for (std::uint32_t word = 0; word * 32 < set.bit_count; ++word) set.words[word] = in.read<std::uint32_t>();
  return set;
}

/// The fields that DATA and DATA_FRAG begin with. `fields_end` is where the inline QoS or the payload starts.
Data read_data_start(ByteReader& in, std::size_t& fields_end) {
  in.take(2);
  fields_end = in.read<std::uint16_t>() + std::size_t{4};
  return {read_route(in), read_number(in, 1)};
}

void read_data_end(ByteReader& in, std::uint8_t flags, std::size_t fields_end, bool from_wirecall,
                   Data& data) {
  if (fields_end < in.position()) return in.fail();
  in.take(fields_end - in.position());
  if ((flags & flag::inline_qos) != 0) data.unusable = !read_inline_qos(in, from_wirecall, data.qos);
  data.payload = in.rest();
}

Data read_data(ByteReader& in, std::uint8_t flags, bool from_wirecall) {
  std::size_t fields_end = 0;
  Data data = read_data_start(in, fields_end);
  read_data_end(in, flags, fields_end, from_wirecall, data);
  const bool has_data = (flags & flag::data) != 0;
  const bool has_key = (flags & flag::key) != 0;
  if (has_data && has_key) in.fail();
  if (!has_data && !has_key) data.payload = {};
  if (!has_data && data.qos.status == 0) data.unusable = true;
  data.qos.status_has_value = has_data && data.qos.status != 0 && !data.payload.empty();
  return data;
}

// Each fragment is tracked, so a large sample in tiny ones would cost megabytes for a few bytes received.
bool is_splintered(const DataFrag& frag) {
  constexpr std::uint16_t least_usual_size = 256;
  constexpr FragmentNumber most_smaller_fragments = 65536;
  return frag.fragment_size < least_usual_size &&
         fragment_count(frag.sample_size, frag.fragment_size) > most_smaller_fragments;
}

DataFrag read_data_frag(ByteReader& in, std::uint8_t flags, bool from_wirecall) {
  std::size_t fields_end = 0;
  DataFrag frag{read_data_start(in, fields_end), in.read<FragmentNumber>()};
  const std::uint64_t count = in.read<std::uint16_t>();
  frag.fragment_size = in.read<std::uint16_t>();
  frag.sample_size = in.read<std::uint32_t>();
  read_data_end(in, flags, fields_end, from_wirecall, frag.data);

  if (frag.first_fragment == 0 || count == 0 || frag.fragment_size == 0 || is_splintered(frag) ||
      frag.first_fragment - 1 + count > fragment_count(frag.sample_size, frag.fragment_size)) {
    in.fail();
    return frag;
  }
  // Only the first fragment is sure to have the inline QoS.
  const bool is_key = (flags & flag::fragment_key) != 0;
  if (is_key && frag.first_fragment == 1 && frag.data.qos.status == 0) frag.data.unusable = true;
  frag.data.qos.status_has_value = !is_key && frag.data.qos.status != 0;
  const std::uint64_t offset = std::uint64_t{frag.first_fragment - 1} * frag.fragment_size;
  frag.data.payload =
      in.take(static_cast<std::size_t>(std::min(count * frag.fragment_size, frag.sample_size - offset)));
  return frag;
}

Heartbeat read_heartbeat(ByteReader& in, std::uint8_t flags) {
  // Older stacks announce an empty history as 0..0 or 0..-1, which RTPS 8.3.7.5 forbids.
  const Heartbeat heartbeat{read_route(in),   read_number(in, 0),         read_number(in, -1),
                            in.read<Count>(), (flags & flag::final) != 0, (flags & flag::liveliness) != 0};
  if (heartbeat.last < heartbeat.first - 1) in.fail();
  return heartbeat;
}

FragmentNumber read_fragment_number(ByteReader& in) {
  const auto number = in.read<FragmentNumber>();
  if (number == 0 || number > ~FragmentNumber{0} - FragmentNumberSet::capacity) in.fail();
  return number;
}

}  // namespace

MessageParser::MessageParser(Bytes datagram, VendorId own_vendor) : own_vendor_{own_vendor} {
  ByteReader in{datagram, std::endian::big};
  if (in.read_octets<4>() != protocol_name) in.fail();
  read_source(in);
  malformed_ = !in.ok();
  rest_ = in.rest();
}

void MessageParser::read_source(ByteReader& in) {
  if (in.read_octets<2>()[0] != protocol_version[0]) in.fail();
  envelope_.vendor = in.read_octets<2>();
  envelope_.source = {in.read_octets<12>()};
  envelope_.timestamp = {};
}

std::optional<Submessage> MessageParser::next() {
  while (!malformed_ && !rest_.empty()) {
    const std::uint8_t flags = rest_.size() > 1 ? rest_[1] : 0;
    const std::endian order = (flags & flag::little_endian) != 0 ? std::endian::little : std::endian::big;
    ByteReader header{rest_, order};
    const SubmessageId id{header.read_octets<2>()[0]};
    std::size_t length = header.read<std::uint16_t>();
    if (length == 0 && id != SubmessageId::pad && id != SubmessageId::info_ts) length = header.remaining();
    ByteReader body{header.take(length), order};
    rest_ = header.rest();

    auto submessage = parse(id, flags, body);
    malformed_ = !header.ok() || !body.ok();
    if (submessage && !malformed_) return submessage;
  }
  return std::nullopt;
}

std::optional<Submessage> MessageParser::parse(SubmessageId id, std::uint8_t flags, ByteReader& in) {
  const bool from_wirecall = envelope_.vendor == own_vendor_;
  switch (id) {
    case SubmessageId::data: return read_data(in, flags, from_wirecall);
    case SubmessageId::data_frag: return read_data_frag(in, flags, from_wirecall);
    case SubmessageId::heartbeat: return read_heartbeat(in, flags);
    case SubmessageId::heartbeat_frag:
      return HeartbeatFrag{read_route(in), read_number(in, 1), read_fragment_number(in), in.read<Count>()};
    case SubmessageId::acknack:
      return AckNack{read_route(in), read_set(in, read_number(in, 0)), in.read<Count>(),
                     (flags & flag::final) != 0};
    case SubmessageId::nack_frag:
      return NackFrag{read_route(in), read_number(in, 1), read_set(in, read_fragment_number(in)),
                      in.read<Count>()};
    case SubmessageId::gap: return Gap{read_route(in), read_number(in, 1), read_set(in, read_number(in, 1))};
    case SubmessageId::info_ts:
      envelope_.timestamp = (flags & flag::invalidate) != 0 ? Timestamp{} : read_timestamp(in);
      break;
    case SubmessageId::info_src:
      in.take(4);
      read_source(in);
      break;
    case SubmessageId::info_dst: envelope_.destination = {in.read_octets<12>()}; break;
    case SubmessageId::pad: break;
  }
  // Unknown submessages are skipped (RTPS 8.3.4.1).
  return std::nullopt;
}

}  // namespace wirecall::rtps
