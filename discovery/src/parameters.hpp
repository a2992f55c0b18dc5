#pragma once

#include <string>
#include <vector>

#include <wirecall/cdr/detail/parameter_list.hpp>
#include <wirecall/rtps/detail/submessages.hpp>

// The parameters of discovery data (RTPS 9.6.2.2), and the values that SPDP and SEDP have in common.
namespace wirecall::discovery {

using cdr::detail::ParameterId;
using cdr::detail::ParameterListReader;
using cdr::detail::ParameterListWriter;
using rtps::ByteReader;
using rtps::ByteWriter;

namespace pid {
inline constexpr ParameterId participant_lease_duration = 0x0002;
inline constexpr ParameterId topic_name = 0x0005;
inline constexpr ParameterId ownership_strength = 0x0006;
inline constexpr ParameterId type_name = 0x0007;
inline constexpr ParameterId domain_id = 0x000f;
inline constexpr ParameterId protocol_version = 0x0015;
inline constexpr ParameterId vendor_id = 0x0016;
inline constexpr ParameterId reliability = 0x001a;
inline constexpr ParameterId liveliness = 0x001b;
inline constexpr ParameterId durability = 0x001d;
inline constexpr ParameterId ownership = 0x001f;
inline constexpr ParameterId presentation = 0x0021;
inline constexpr ParameterId deadline = 0x0023;
inline constexpr ParameterId destination_order = 0x0025;
inline constexpr ParameterId latency_budget = 0x0027;
inline constexpr ParameterId partition = 0x0029;
inline constexpr ParameterId lifespan = 0x002b;
inline constexpr ParameterId user_data = 0x002c;
inline constexpr ParameterId unicast_locator = 0x002f;
inline constexpr ParameterId default_unicast_locator = 0x0031;
inline constexpr ParameterId metatraffic_unicast_locator = 0x0032;
inline constexpr ParameterId content_filter = 0x0035;
inline constexpr ParameterId participant_guid = 0x0050;
inline constexpr ParameterId builtin_endpoint_set = 0x0058;
inline constexpr ParameterId endpoint_guid = 0x005a;
inline constexpr ParameterId entity_name = 0x0062;
inline constexpr ParameterId data_representation = 0x0073;
inline constexpr ParameterId type_consistency = 0x0074;
inline constexpr ParameterId type_information = 0x0075;
inline constexpr ParameterId service_instance_name = 0x0080;
inline constexpr ParameterId related_entity_guid = 0x0081;
inline constexpr ParameterId topic_aliases = 0x0082;
inline constexpr ParameterId domain_tag = 0x4014;
inline constexpr ParameterId cyclone_version = 0x8007;
inline constexpr ParameterId topic_digest = 0x9001;
inline constexpr ParameterId mapping = 0x9003;
inline constexpr ParameterId private_type_information = 0x9004;
inline constexpr ParameterId service = 0x9005;
inline constexpr ParameterId checks_types = 0x9006;
inline constexpr ParameterId receive_buffer = 0x9007;
}  // namespace pid

/// Adds a value that `rtps::write` knows.
template <class Value>
void add(ParameterListWriter& list, ParameterId id, const Value& value) {
  list.add(id, [&](ByteWriter& out) { rtps::write(out, value); });
}
void add_string(ParameterListWriter& list, ParameterId id, std::string_view text);

/// Keeps the locator if we could send to it, and have not kept too many already.
void read_locator_into(ByteReader& in, std::vector<rtps::Locator>& locators);

/// Gives each parameter to `read(id, value)`, which returns whether it knows the id.
/// False if the list or a known value is malformed, or an unknown parameter must be understood.
template <class Read>
bool read_parameters(rtps::Bytes payload, Read&& read) {
  auto list = ParameterListReader::encapsulated(payload);
  while (auto parameter = list.next()) {
    const bool known = read(parameter->id, parameter->value);
    if (known ? !parameter->value.ok() : cdr::detail::must_be_understood(parameter->id)) return false;
  }
  return list.ok();
}

/// The payload of a goodbye: the GUID as a parameter list. Cyclone needs it, and Fast DDS the key hash.
rtps::Buffer serialize_key(ParameterId id, const rtps::Guid& guid);

/// Whom a goodbye is for, in either form.
std::optional<rtps::Guid> parse_key(ParameterId id, const rtps::InlineQos& qos, rtps::Bytes payload);

inline constexpr std::uint8_t goodbye_status = rtps::InlineQos::disposed | rtps::InlineQos::unregistered;

}  // namespace wirecall::discovery
