#pragma once

#include <wirecall/rpc/detail/service_types.hpp>
#include <wirecall/rpc/params.hpp>

namespace wirecall::detail {

/// The settings with every default filled in. Throws if they cannot be honoured, before anything is created.
EntitySettings completed(EntitySettings settings, const ServiceTypes& types);

}  // namespace wirecall::detail
