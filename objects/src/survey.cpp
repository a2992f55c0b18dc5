#include <fmt/core.h>

#include <wirecall/dds/detail/identity.hpp>
#include <wirecall/objects/detail/survey.hpp>
#include <wirecall/rpc/detail/ros2_names.hpp>
#include <wirecall/xtypes/detail/model.hpp>
#include <wirecall/xtypes/detail/names.hpp>

namespace wirecall::detail {
namespace {

using discovery::EndpointData;

std::string_view without_suffix(std::string_view text, std::string_view suffix) {
  return text.ends_with(suffix) ? text.substr(0, text.size() - suffix.size()) : text;
}

/// Null unless it is the request reader of a service.
SharedEndpoint reply_writer_of(const EndpointData& reader, const discovery::EndpointTable& table) {
  if (reader.is_writer()) return nullptr;
  if (reader.service && reader.related_entity) {
    const auto sibling = table.entries().find(*reader.related_entity);
    return sibling == table.entries().end() || sibling->second.is_retiring ? nullptr : sibling->second.data;
  }
  // Other stacks' services are known by the names of their topics.
  if (!reader.mapping.empty() || !reader.topic_name.ends_with("Request")) return nullptr;
  std::string topic = fmt::format("{}Reply", without_suffix(reader.topic_name, "Request"));
  if (topic.starts_with("rq/")) topic[1] = 'r';
  for (const auto* entry : table.on_topic(topic)) {
    const EndpointData& it = *entry->data;
    if (it.is_writer() && it.guid.prefix == reader.guid.prefix && ros2::pair_id(it) == ros2::pair_id(reader))
      return entry->data;
  }
  return nullptr;
}

std::optional<Mapping> mapping_of(const EndpointData& requests, const rtps::VendorId& vendor,
                                  discovery::TypeService* types) {
  if (const auto named = mapping_named(requests.mapping)) return named;
  if (ros2::service_name(requests.topic_name)) return Mapping::ros2;
  // Cyclone cannot tie a reply to its request but by a header.
  if (vendor == rtps::cyclone_vendor_id) return Mapping::basic;
  if ((types != nullptr && types->awaits(requests)) || !has_model(requests) ||
      !requests.type->model->is_struct())
    return std::nullopt;
  const xtypes::Declaration& type = *requests.type->model->resolved().declaration;
  if (type.member_count() != 0 && type.member_at(0).name == "header" &&
      type.extensibility != Extensibility::mutable_)
    return Mapping::basic;
  return vendor == rtps::fast_dds_vendor_id ? Mapping::fastdds : Mapping::enhanced;
}

std::vector<std::string> interfaces_of(const EndpointData& requests) {
  if (requests.service && mapping_named(requests.mapping) != Mapping::ros2)
    return requests.service->interfaces;
  const std::string name = ros2::scoped_name(requests.type_name);
  if (!name.ends_with("_Request")) return {};
  return {std::string{without_suffix(name, "_Request")}};
}

}  // namespace

std::string service_name_of(const std::string& request_topic) {
  return ros2::service_name(request_topic)
      .value_or(fmt::format("/{}", without_suffix(request_topic, "_Request")));
}

std::string vendor_name(const rtps::VendorId& vendor) {
  constexpr std::array<std::pair<rtps::VendorId, const char*>, 5> known{
      {{rtps::default_vendor_id, "wirecall"},
       {rtps::fast_dds_vendor_id, "Fast DDS"},
       {rtps::cyclone_vendor_id, "Cyclone DDS"},
       {{0x01, 0x01}, "RTI Connext"},
       {{0x01, 0x03}, "OpenDDS"}}};
  for (const auto& [id, name] : known) {
    if (id == vendor) return name;
  }
  return fmt::format("vendor {:02x}{:02x}", vendor[0], vendor[1]);
}

bool FoundService::is_named(std::string_view name) const {
  return info.name == name || std::ranges::any_of(requests->topic_aliases, [&](const std::string& alias) {
           return service_name_of(alias) == name;
         });
}

bool FoundService::implements(std::string_view interface) const {
  return interface.empty() ? !info.name.ends_with(builtin_suffix)
                           : std::ranges::count(info.interfaces, interface) != 0;
}

std::vector<FoundService> survey(Node& node) {
  discovery::Discovery& discovery = node.discovery();
  std::map<rtps::GuidPrefix, rtps::VendorId> vendors{{node.context().prefix, node.context().vendor}};
  for (const auto& participant : discovery.participants()) vendors[participant.prefix] = participant.vendor;

  std::vector<FoundService> found;
  for (const auto& [guid, entry] : discovery.endpoints().entries()) {
    const EndpointData& requests = *entry.data;
    SharedEndpoint replies = entry.is_retiring ? nullptr : reply_writer_of(requests, discovery.endpoints());
    if (replies == nullptr) continue;
    const rtps::VendorId vendor = vendors[guid.prefix];
    ServiceInfo info{service_name_of(requests.topic_name),
                     requests.instance_name,
                     interfaces_of(requests),
                     mapping_of(requests, vendor, discovery.types()),
                     vendor_name(vendor),
                     requests.topic_name,
                     replies->topic_name,
                     to_dds(guid)};
    found.push_back({std::move(info), entry.data, std::move(replies)});
  }
  std::ranges::sort(found, {}, [](const FoundService& it) {
    return std::tie(it.info.name, it.info.instance, it.requests->guid);
  });
  return found;
}

std::vector<ServiceInfo> services_with(Node& node, std::string_view interface) {
  std::vector<ServiceInfo> services;
  for (FoundService& it : survey(node)) {
    if (it.implements(interface)) services.push_back(std::move(it.info));
  }
  return services;
}

bool await_discovery(Turn& turn, Node& node, rtps::Instant deadline, const std::function<bool()>& is_enough) {
  const discovery::EndpointTable& endpoints = node.discovery().endpoints();
  for (;;) {
    node.require_open();
    if (is_enough()) return true;
    const std::uint64_t version = endpoints.version();
    if (deadline <= node.now() ||
        !turn.wait(deadline, [&] { return node.is_closed() || endpoints.version() != version; }))
      return false;
  }
}

}  // namespace wirecall::detail
