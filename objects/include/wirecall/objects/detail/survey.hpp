#pragma once

#include <wirecall/dds/detail/node.hpp>
#include <wirecall/objects/service_info.hpp>

// The services among the endpoints that discovery knows.
namespace wirecall::detail {

inline constexpr std::string_view builtin_suffix = "#builtin";

using SharedEndpoint = std::shared_ptr<const discovery::EndpointData>;

struct FoundService {
  ServiceInfo info;
  SharedEndpoint requests;
  SharedEndpoint replies;

  /// Whether a call to that absolute name would go to it.
  bool is_named(std::string_view name) const;
  /// Without an interface, whether it is more than built-in methods.
  bool implements(std::string_view interface) const;
};

/// By name and instance. It needs the lock.
std::vector<FoundService> survey(Node& node);
std::vector<ServiceInfo> services_with(Node& node, std::string_view interface);

/// Looks whenever discovery has news, until `is_enough`, the deadline or the participant's end. Returns
/// `is_enough()`.
bool await_discovery(Turn& turn, Node& node, rtps::Instant deadline, const std::function<bool()>& is_enough);

/// The name of the service whose requests would have that topic.
std::string service_name_of(const std::string& request_topic);
std::string vendor_name(const rtps::VendorId& vendor);

}  // namespace wirecall::detail
