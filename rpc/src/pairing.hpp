#pragma once

#include <wirecall/discovery/detail/local_endpoint.hpp>
#include <wirecall/rpc/detail/ros2_names.hpp>

namespace wirecall::detail {

/// Visits those of `own`'s matches that can be the sibling of a remote endpoint: the one that is `named`, or,
/// as its stack names none, all of its participant's that name none either and have its id, if it has one.
template <class Visit>
void for_each_sibling(const discovery::LocalEndpoint& own, const discovery::EndpointData& remote,
                      const std::optional<rtps::Guid>& named, Visit&& visit) {
  const auto& matches = own.matches();
  if (named) {
    if (matches.contains(*named)) visit(*named);
    return;
  }
  const rtps::GuidPrefix& participant = remote.guid.prefix;
  const std::string_view id = ros2::pair_id(remote);
  for (auto it = matches.lower_bound({participant}); it != matches.end() && it->first.prefix == participant;
       ++it) {
    if (!it->second->related_entity && (id.empty() || ros2::pair_id(*it->second) == id)) visit(it->first);
  }
}

inline bool has_sibling(const discovery::LocalEndpoint& own, const discovery::EndpointData& remote,
                        const std::optional<rtps::Guid>& named) {
  bool found = false;
  for_each_sibling(own, remote, named, [&](const rtps::Guid&) { found = true; });
  return found;
}

}  // namespace wirecall::detail
