#include <wirecall/discovery/detail/endpoint_data.hpp>

#include "parameters.hpp"

namespace wirecall::discovery {
namespace {

template <class Kind>
void write_kind(ByteWriter& out, Kind kind, std::uint32_t first = 0) {
  out.write(static_cast<std::uint32_t>(kind) + first);
}

/// `first` is the wire value of the first kind.
template <class Kind>
Kind read_kind(ByteReader& in, Kind last, std::uint32_t first = 0) {
  const std::uint32_t value = in.read<std::uint32_t>() - first;
  if (value <= static_cast<std::uint32_t>(last)) return static_cast<Kind>(value);
  in.fail();
  return {};
}

template <class Kind>
void add_kind(ParameterListWriter& list, ParameterId id, Kind kind) {
  if (kind != Kind{}) list.add(id, [&](ByteWriter& out) { write_kind(out, kind); });
}

void write_strings(ByteWriter& out, const std::vector<std::string>& strings) {
  out.align(4);
  out.write(static_cast<std::uint32_t>(strings.size()));
  for (const std::string& text : strings) {
    out.align(4);
    out.write_string(text);
  }
}

void add_strings(ParameterListWriter& list, ParameterId id, const std::vector<std::string>& strings) {
  if (!strings.empty()) list.add(id, [&](ByteWriter& out) { write_strings(out, strings); });
}

// The count is never trusted: these loops end with the parameter's bytes.
std::vector<std::string> read_strings(ByteReader& in) {
  std::vector<std::string> strings;
  in.align(4);
  for (auto count = in.read<std::uint32_t>(); count > 0 && in.ok(); --count) {
    in.align(4);
    strings.emplace_back(in.read_string());
  }
  return strings;
}

std::vector<std::int16_t> read_representations(ByteReader& in) {
  std::vector<std::int16_t> ids;
  for (auto count = in.read<std::uint32_t>(); count > 0 && in.ok(); --count)
    ids.push_back(in.read<std::int16_t>());
  return ids.empty() ? EndpointData{}.representations : ids;
}

// Reliability is always sent, since its default differs between writers and readers; the rest only if set.
void add_qos(ParameterListWriter& list, const EndpointData& data) {
  list.add(pid::reliability, [&](ByteWriter& out) {
    write_kind(out, data.reliability, 1);
    rtps::write(out, data.max_blocking_time);
  });
  add_kind(list, pid::durability, data.durability);
  add_kind(list, pid::ownership, data.ownership);
  if (data.ownership_strength != 0)
    list.add(pid::ownership_strength, [&](ByteWriter& out) { out.write(data.ownership_strength); });
  add_kind(list, pid::destination_order, data.destination_order);
  if (!data.deadline.is_infinite()) add(list, pid::deadline, data.deadline);
  if (!data.lifespan.is_infinite()) add(list, pid::lifespan, data.lifespan);
  if (data.latency_budget != Duration::zero()) add(list, pid::latency_budget, data.latency_budget);
  if (data.liveliness != Liveliness::automatic || !data.liveliness_lease.is_infinite()) {
    list.add(pid::liveliness, [&](ByteWriter& out) {
      write_kind(out, data.liveliness);
      rtps::write(out, data.liveliness_lease);
    });
  }
  if (data.presentation != Presentation{}) {
    list.add(pid::presentation, [&](ByteWriter& out) {
      write_kind(out, data.presentation.scope);
      out.write(static_cast<std::uint8_t>(data.presentation.coherent));
      out.write(static_cast<std::uint8_t>(data.presentation.ordered));
    });
  }
  add_strings(list, pid::partition, data.partitions);
  if (!data.user_data.empty()) {
    list.add(pid::user_data, [&](ByteWriter& out) {
      out.write(static_cast<std::uint32_t>(data.user_data.size()));
      out.write_octets(data.user_data);
    });
  }
  list.add(pid::data_representation, [&](ByteWriter& out) {
    out.write(static_cast<std::uint32_t>(data.representations.size()));
    for (const std::int16_t id : data.representations) out.write(id);
  });
}

constexpr std::array consistency_flags{
    &TypeConsistency::ignore_sequence_bounds, &TypeConsistency::ignore_string_bounds,
    &TypeConsistency::ignore_member_names, &TypeConsistency::prevent_type_widening,
    &TypeConsistency::force_type_validation};

void add_type(ParameterListWriter& list, const EndpointData& data) {
  if (const auto& policy = data.type_consistency) {
    list.add(pid::type_consistency, [&](ByteWriter& out) {
      out.write(static_cast<std::uint16_t>(policy->allow_type_coercion));
      for (const auto flag : consistency_flags) out.write(static_cast<std::uint8_t>((*policy).*flag));
    });
  }
  if (const TypeInformation& information = data.type_information; !information.bytes.empty()) {
    list.add(information.is_private ? pid::private_type_information : pid::type_information,
             [&](ByteWriter& out) { out.write_octets(information.bytes); });
  }
}

// Before XTypes 1.2 there were no flags.
TypeConsistency read_type_consistency(ByteReader& in) {
  TypeConsistency policy{.allow_type_coercion = in.read<std::uint16_t>() != 0};
  if (in.remaining() < consistency_flags.size()) return policy;
  for (const auto flag : consistency_flags) policy.*flag = in.read<std::uint8_t>() != 0;
  return policy;
}

ServiceNote read_service(ByteReader& in) {
  ServiceNote note{read_strings(in), read_strings(in)};
  if (in.remaining() < 4) return note;  // version 0.1.0 ends here, but for padding
  in.align(4);
  note.state = ServiceNote::State{in.read<std::uint32_t>()};
  note.idempotent = in.read_string();
  return note;
}

bool read_private(ParameterId id, ByteReader& in, EndpointData& data) {
  switch (id) {
    case pid::mapping: data.mapping = in.read_string(); break;
    case pid::private_type_information:
      data.type_information = {{in.rest().begin(), in.rest().end()}, in.order(), true};
      break;
    case pid::service: data.service = read_service(in); break;
    case pid::checks_types: data.checks_types = in.read<std::uint32_t>() != 0; break;
    default: return false;
  }
  return true;
}

bool read_qos(ParameterId id, ByteReader& in, EndpointData& data) {
  switch (id) {
    case pid::durability: data.durability = read_kind(in, Durability::persistent); break;
    case pid::ownership: data.ownership = read_kind(in, Ownership::exclusive); break;
    case pid::ownership_strength: data.ownership_strength = in.read<std::int32_t>(); break;
    case pid::destination_order:
      data.destination_order = read_kind(in, DestinationOrder::by_source_timestamp);
      break;
    case pid::deadline: data.deadline = rtps::read_duration(in); break;
    case pid::lifespan: data.lifespan = rtps::read_duration(in); break;
    case pid::latency_budget: data.latency_budget = rtps::read_duration(in); break;
    case pid::liveliness:
      data.liveliness = read_kind(in, Liveliness::manual_by_topic);
      data.liveliness_lease = rtps::read_duration(in);
      break;
    case pid::presentation:
      data.presentation = {read_kind(in, Presentation::Scope::group), in.read<std::uint8_t>() != 0,
                           in.read<std::uint8_t>() != 0};
      break;
    case pid::partition: data.partitions = read_strings(in); break;
    case pid::user_data: {
      const rtps::Bytes bytes = in.take(in.read<std::uint32_t>());
      data.user_data.assign(bytes.begin(), bytes.end());
      break;
    }
    case pid::type_consistency: data.type_consistency = read_type_consistency(in); break;
    case pid::data_representation: data.representations = read_representations(in); break;
    default: return false;
  }
  return true;
}

}  // namespace

rtps::Buffer serialize(const EndpointData& data) {
  rtps::Buffer payload;
  auto list = ParameterListWriter::encapsulated(payload);
  add(list, pid::endpoint_guid, data.guid);
  add(list, pid::participant_guid, rtps::Guid{data.guid.prefix, rtps::EntityId::participant});
  add_string(list, pid::topic_name, data.topic_name);
  add_string(list, pid::type_name, data.type_name);
  for (const auto& locator : data.unicast_locators) add(list, pid::unicast_locator, locator);
  add_qos(list, data);
  add_type(list, data);
  if (!data.content_filter.bytes.empty())
    list.add(pid::content_filter, [&](ByteWriter& out) { out.write_octets(data.content_filter.bytes); });
  if (!data.instance_name.empty()) add_string(list, pid::service_instance_name, data.instance_name);
  if (data.related_entity) add(list, pid::related_entity_guid, *data.related_entity);
  add_strings(list, pid::topic_aliases, data.topic_aliases);
  if (!data.mapping.empty()) add_string(list, pid::mapping, data.mapping);
  if (data.service) {
    list.add(pid::service, [&](ByteWriter& out) {
      write_strings(out, data.service->interfaces);
      write_strings(out, data.service->feeds);
      out.align(4);
      write_kind(out, data.service->state);
      out.write_string(data.service->idempotent);
    });
  }
  if (data.checks_types) list.add(pid::checks_types, [](ByteWriter& out) { out.write(std::uint32_t{1}); });
  list.finish();
  return payload;
}

std::optional<EndpointData> parse_endpoint_data(rtps::Bytes payload, bool from_wirecall) {
  EndpointData data;
  std::optional<Reliability> reliability;
  const bool valid = read_parameters(payload, [&](ParameterId id, ByteReader& in) {
    switch (id) {
      case pid::endpoint_guid: data.guid = rtps::read_guid(in); break;
      case pid::topic_name: data.topic_name = in.read_string(); break;
      case pid::type_name: data.type_name = in.read_string(); break;
      case pid::unicast_locator: read_locator_into(in, data.unicast_locators); break;
      case pid::service_instance_name: data.instance_name = in.read_string(); break;
      case pid::related_entity_guid: data.related_entity = rtps::read_guid(in); break;
      case pid::topic_aliases: data.topic_aliases = read_strings(in); break;
      case pid::type_information:
        data.type_information = {{in.rest().begin(), in.rest().end()}, in.order()};
        break;
      case pid::content_filter:
        data.content_filter = {{in.rest().begin(), in.rest().end()}, in.order()};
        break;
      case pid::reliability:
        reliability = read_kind(in, Reliability::reliable, 1);
        data.max_blocking_time = rtps::read_duration(in);
        break;
      default: return read_qos(id, in, data) || (from_wirecall && read_private(id, in, data));
    }
    return true;
  });
  if (!valid || data.topic_name.empty() || data.type_name.empty()) return std::nullopt;
  if (!data.is_writer() && !rtps::is_reader(data.guid.entity)) return std::nullopt;
  data.reliability =
      reliability.value_or(data.is_writer() ? Reliability::reliable : Reliability::best_effort);
  if (data.related_entity == rtps::Guid{}) data.related_entity.reset();
  return data;
}

}  // namespace wirecall::discovery
