#pragma once

#include <wirecall/discovery/detail/local_endpoint.hpp>

namespace wirecall::detail {

/// Visits those of `own`'s matches that can be the sibling of a remote endpoint: the one that it has named,
/// or, as its stack names none, all of its participant's that name none either.
template <class Visit>
void for_each_sibling(const discovery::LocalEndpoint& own, const rtps::GuidPrefix& participant,
                      const std::optional<rtps::Guid>& named, Visit&& visit) {
  const auto& matches = own.matches();
  if (named) {
    if (matches.contains(*named)) visit(*named);
    return;
  }
  for (auto it = matches.lower_bound({participant}); it != matches.end() && it->first.prefix == participant;
       ++it) {
    if (!it->second->related_entity) visit(it->first);
  }
}

inline bool has_sibling(const discovery::LocalEndpoint& own, const rtps::GuidPrefix& participant,
                        const std::optional<rtps::Guid>& named) {
  bool found = false;
  for_each_sibling(own, participant, named, [&](const rtps::Guid&) { found = true; });
  return found;
}

}  // namespace wirecall::detail
