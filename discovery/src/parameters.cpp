#include "parameters.hpp"

namespace wirecall::discovery {

void add_string(ParameterListWriter& list, ParameterId id, std::string_view text) {
  list.add(id, [&](ByteWriter& out) { out.write_string(text); });
}

void read_locator_into(ByteReader& in, std::vector<rtps::Locator>& locators) {
  constexpr std::size_t most_locators = 32;
  const rtps::Locator locator = rtps::read_locator(in);
  if (locator.is_udp_unicast() && locators.size() < most_locators) locators.push_back(locator);
}

rtps::Buffer serialize_key(ParameterId id, const rtps::Guid& guid) {
  rtps::Buffer payload;
  auto list = ParameterListWriter::encapsulated(payload);
  add(list, id, guid);
  list.finish();
  return payload;
}

std::optional<rtps::Guid> parse_key(ParameterId id, const rtps::InlineQos& qos, rtps::Bytes payload) {
  if (qos.key_hash) return rtps::Guid::from_octets(*qos.key_hash);
  std::optional<rtps::Guid> guid;
  const bool valid = read_parameters(payload, [&](ParameterId found, ByteReader& in) {
    if (found == id) guid = rtps::read_guid(in);
    return found == id;
  });
  return valid ? guid : std::nullopt;
}

}  // namespace wirecall::discovery
