#include <fmt/core.h>

#include <wirecall/discovery/detail/matching.hpp>
#include <wirecall/rpc/detail/namesakes.hpp>
#include <wirecall/rtps/detail/log.hpp>

namespace wirecall::detail {

bool are_namesakes(const discovery::EndpointData& one, const discovery::EndpointData& other) {
  const auto takes_calls = [](const discovery::EndpointData& it) {
    return !it.is_writer() && (!it.service || it.service->state != discovery::ServiceNote::State::draining);
  };
  if (one.instance_name.empty() || one.instance_name != other.instance_name || one.guid == other.guid ||
      one.topic_name != other.topic_name || !takes_calls(one) || !takes_calls(other))
    return false;
  // Partitions are compared first, and alike for any two endpoints.
  const std::optional<Mismatch> mismatch = discovery::find_mismatch(one, other);
  return !mismatch || mismatch->policy != "PARTITION";
}

std::string explain_namesakes(const discovery::EndpointData& one, const discovery::EndpointData& other) {
  return fmt::format(
      "two services of topic {}, in participants {} and {}, have the instance name {}, so a call to that "
      "name "
      "may go to either; give each its own instance_name",
      rtps::quote(one.topic_name), to_string(one.guid.prefix), to_string(other.guid.prefix),
      rtps::quote(one.instance_name));
}

}  // namespace wirecall::detail
