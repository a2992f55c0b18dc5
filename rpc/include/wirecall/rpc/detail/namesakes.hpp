#pragma once

#include <wirecall/discovery/detail/endpoint_data.hpp>

// Namesakes are services that a client cannot tell apart, because they have the same instance name. Each is
// given by its request reader.
namespace wirecall::detail {

/// Whether they are two readers with one instance name, topic and partition, and neither is draining.
bool are_namesakes(const discovery::EndpointData& one, const discovery::EndpointData& other);

/// The warning, with its remedy.
std::string explain_namesakes(const discovery::EndpointData& one, const discovery::EndpointData& other);

}  // namespace wirecall::detail
