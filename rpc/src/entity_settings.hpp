#pragma once

#include <wirecall/rpc/detail/service_types.hpp>
#include <wirecall/rpc/params.hpp>

namespace wirecall::detail {

/// The settings with every default filled in. Throws if they cannot be honoured, before anything is created.
EntitySettings completed(EntitySettings settings, const ServiceTypes& types,
                         const generated::Interface& interface, bool makes_requests);

/// Adds the topics of a base interface as aliases (DDS-RPC 7.4.3).
void add_aliases(EntitySettings& settings, const generated::Interface& base);

/// The settings for a base interface's own endpoints, from those given for the derived one and as they were
/// completed.
EntitySettings for_base(const EntitySettings& given, const EntitySettings& derived);

/// Has a service announce that it implements the interface.
void add_to_note(EntitySettings& settings, const generated::Interface& interface);

}  // namespace wirecall::detail
