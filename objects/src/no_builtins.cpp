#include "builtins.hpp"

namespace wirecall::detail {

const bool has_builtins = false;

// NOLINTBEGIN(performance-unnecessary-value-param): the other definition keeps them.
Reflection builtins_of(const dds::rpc::ServiceEndpoint& /*service*/,
                       std::shared_ptr<const CurrentOffers> /*offers*/, Builtins /*level*/,
                       std::function<std::string(const std::string&)> /*resolve*/) {
  throw dds::core::UnsupportedError{
      "builtins: this build has none; set Builtins::none, or build with WIRECALL_DYNAMIC_TYPES"};
}
// NOLINTEND(performance-unnecessary-value-param)

}  // namespace wirecall::detail
