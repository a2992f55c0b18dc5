#include <wirecall/rtps/detail/wire.hpp>

namespace wirecall::rtps {
namespace {

constexpr std::uint64_t nanoseconds_per_second = 1'000'000'000;
constexpr std::uint32_t infinite_seconds = 0x7fffffff;

// The fraction is rounded up: Fast DDS truncates it, and would otherwise find equal durations unequal.
void write_time(ByteWriter& out, Nanoseconds time) {
  const auto count = static_cast<std::uint64_t>(std::max(time, Nanoseconds{}).count());
  const std::uint64_t fraction = (count % nanoseconds_per_second) << 32;
  out.write(static_cast<std::uint32_t>(count / nanoseconds_per_second));
  out.write(static_cast<std::uint32_t>((fraction + nanoseconds_per_second - 1) / nanoseconds_per_second));
}

Nanoseconds to_nanoseconds(std::uint32_t seconds, std::uint32_t fraction) {
  const std::uint64_t rest = (fraction * nanoseconds_per_second + (std::uint64_t{1} << 31)) >> 32;
  return Nanoseconds{seconds * nanoseconds_per_second + rest};
}

}  // namespace

void write(ByteWriter& out, const Guid& guid) {
  out.write_octets(guid.prefix.octets);
  write(out, guid.entity);
}

void write(ByteWriter& out, const SampleIdentity& identity) {
  write(out, identity.writer);
  write(out, identity.sequence_number);
}

void write(ByteWriter& out, const Locator& locator) {
  out.write(static_cast<std::int32_t>(locator.kind));
  out.write(locator.port);
  out.write_octets(locator.address);
}

void write(ByteWriter& out, Duration length) {
  if (!length.is_infinite()) return write_time(out, length.to_chrono());
  out.write(infinite_seconds);
  out.write(~std::uint32_t{0});
}

void write(ByteWriter& out, Timestamp time) { write_time(out, time.time_since_epoch()); }

Guid read_guid(ByteReader& in) { return {{in.read_octets<12>()}, read_entity_id(in)}; }

SampleIdentity read_sample_identity(ByteReader& in) { return {read_guid(in), read_sequence_number(in)}; }

Locator read_locator(ByteReader& in) {
  return {Locator::Kind{in.read<std::int32_t>()}, in.read<std::uint32_t>(), in.read_octets<16>()};
}

Duration read_duration(ByteReader& in) {
  const auto seconds = in.read<std::uint32_t>();
  if (seconds > infinite_seconds) in.fail();
  return to_nanoseconds(seconds, in.read<std::uint32_t>());
}

Timestamp read_timestamp(ByteReader& in) {
  const auto seconds = in.read<std::uint32_t>();
  return Timestamp{to_nanoseconds(seconds, in.read<std::uint32_t>())};
}

}  // namespace wirecall::rtps
