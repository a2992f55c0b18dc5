#include <wirecall/discovery/detail/participant_data.hpp>

#include "parameters.hpp"

namespace wirecall::discovery {
namespace {

// The parameter ends with "host/version/system/system". Version 0.11 was what became version 11.
bool names_early_version(rtps::Bytes parameter) {
  const std::string_view text{reinterpret_cast<const char*>(parameter.data()), parameter.size()};
  const std::size_t start = text.find("/0.");
  return start != std::string_view::npos && !text.substr(start).starts_with("/0.11.");
}

}  // namespace

rtps::Buffer serialize(const ParticipantData& data) {
  rtps::Buffer payload;
  auto list = ParameterListWriter::encapsulated(payload);
  // First, where a sieve can find it.
  if (data.topics) list.add(pid::topic_digest, [&](ByteWriter& out) { out.write_octets(data.topics->bits); });
  list.add(pid::protocol_version, [](ByteWriter& out) { out.write_octets(rtps::protocol_version); });
  list.add(pid::vendor_id, [&](ByteWriter& out) { out.write_octets(data.vendor); });
  add(list, pid::participant_guid, rtps::Guid{data.prefix, rtps::EntityId::participant});
  list.add(pid::builtin_endpoint_set, [&](ByteWriter& out) { out.write(data.builtin_endpoints); });
  add(list, pid::participant_lease_duration, data.lease);
  if (data.domain) list.add(pid::domain_id, [&](ByteWriter& out) { out.write(*data.domain); });
  if (!data.domain_tag.empty()) add_string(list, pid::domain_tag, data.domain_tag);
  if (!data.name.empty()) add_string(list, pid::entity_name, data.name);
  for (const auto& locator : data.metatraffic_unicast) add(list, pid::metatraffic_unicast_locator, locator);
  for (const auto& locator : data.default_unicast) add(list, pid::default_unicast_locator, locator);
  if (data.receive_buffer != 0)
    list.add(pid::receive_buffer, [&](ByteWriter& out) { out.write(data.receive_buffer); });

  list.finish();
  return payload;
}

std::optional<ParticipantData> parse_participant_data(rtps::Bytes payload, bool from_wirecall) {
  ParticipantData data;
  const bool valid = read_parameters(payload, [&](ParameterId id, ByteReader& in) {
    switch (id) {
      case pid::vendor_id: data.vendor = in.read_octets<2>(); break;
      case pid::participant_guid: data.prefix = rtps::read_guid(in).prefix; break;
      case pid::builtin_endpoint_set: data.builtin_endpoints = in.read<std::uint32_t>(); break;
      case pid::participant_lease_duration: data.lease = rtps::read_duration(in); break;
      case pid::domain_id: data.domain = in.read<std::uint32_t>(); break;
      case pid::domain_tag: data.domain_tag = in.read_string(); break;
      case pid::entity_name: data.name = in.read_string(); break;
      case pid::metatraffic_unicast_locator: read_locator_into(in, data.metatraffic_unicast); break;
      case pid::default_unicast_locator: read_locator_into(in, data.default_unicast); break;
      case pid::cyclone_version: data.is_early_cyclone = names_early_version(in.rest()); break;
      case pid::topic_digest:
        if (from_wirecall) data.topics = TopicDigest{in.read_octets<sizeof(TopicDigest::bits)>()};
        break;
      case pid::receive_buffer:
        if (from_wirecall) data.receive_buffer = in.read<std::uint32_t>();
        break;
      default: return false;
    }
    return true;
  });
  if (!valid || data.prefix == rtps::GuidPrefix{}) return std::nullopt;
  return data;
}

}  // namespace wirecall::discovery
