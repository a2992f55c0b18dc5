#pragma once

#include "published.hpp"

namespace wirecall::detail {

/// Whether this build has them.
extern const bool has_builtins;

/// The built-in methods of a service. `offers` is null for one that was generated from IDL.
Reflection builtins_of(const dds::rpc::ServiceEndpoint& service, std::shared_ptr<const CurrentOffers> offers,
                       Builtins level, std::function<std::string(const std::string&)> resolve);

}  // namespace wirecall::detail
