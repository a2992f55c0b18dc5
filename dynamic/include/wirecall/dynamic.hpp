#pragma once

// Types that are known only at run time, their values, and writers, readers, requesters and repliers of them.

#include <wirecall/dynamic/dynamic_data.hpp>
#include <wirecall/rpc.hpp>

namespace wirecall {

/// The type that a topic's writers, or else its readers, have announced. It adds no endpoint to the topic.
/// Throws `dds::core::TimeoutError`, which says what was missing.
DynamicType find_type(const DomainParticipant& participant, const std::string& topic_name, Duration max_wait);

}  // namespace wirecall
