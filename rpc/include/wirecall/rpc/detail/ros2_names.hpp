#pragma once

#include <wirecall/discovery/detail/endpoint_data.hpp>

// How ROS 2 names things in DDS.
namespace wirecall::detail::ros2 {

/// With its first slash. Throws for a name that ROS 2 would refuse, saying `what` it was given as.
std::string absolute_name(std::string_view what, std::string_view given);

/// "/ns/add" has "rq/ns/addRequest" and "rr/ns/addReply".
std::string topic_name(std::string_view service, bool of_requests);
/// The reverse, for a request topic.
std::optional<std::string> service_name(std::string_view request_topic);
/// "pkg::srv::T_Request" is "pkg::srv::dds_::T_Request_".
std::string type_name(std::string_view scoped_name);
/// The reverse. Any other name is left as it is.
std::string scoped_name(std::string type_name);

/// The USER_DATA of both endpoints of a client or a service, which share the `id`. The hash may be empty.
std::string user_data(bool of_client, const rtps::Guid& id, std::string_view type_hash);
/// What rmw_cyclonedds pairs two endpoints by. Empty if the endpoint has none.
std::string_view pair_id(const discovery::EndpointData& endpoint);
/// Whether its USER_DATA has a `typehash`, as that of every endpoint has in the releases after Humble.
bool has_type_hash(const discovery::EndpointData& endpoint);

}  // namespace wirecall::detail::ros2
