#pragma once

#include <wirecall/discovery/detail/type_service.hpp>

namespace wirecall::discovery {

/// Whether one's topic name is the other's name or one of its aliases (DDS-RPC 7.4.3). A common alias is not
/// enough: two interfaces that derive from the same base cannot serve each other.
bool share_topic(const EndpointData& a, const EndpointData& b);

/// Why a writer and a reader that share a topic cannot communicate, their types aside (DDS 2.2.3).
std::optional<Mismatch> find_mismatch(const EndpointData& writer, const EndpointData& reader);

struct Verdict {
  /// One of their types is being looked up.
  bool is_pending = false;
  std::optional<Mismatch> mismatch{};
};

/// With their types too: by their definitions where both are known, and else by their names.
Verdict judge(const EndpointData& writer, const EndpointData& reader, TypeService* types);

}  // namespace wirecall::discovery
