#pragma once

#include <wirecall/rtps/detail/wire.hpp>
#include <wirecall/xtypes/detail/type_object.hpp>

// The requests and replies of the TypeLookup service (XTypes 7.6.3.3), which is a service in the Basic
// mapping.
namespace wirecall::discovery {

/// One request names no more types than this. Of a longer one, the rest is ignored.
inline constexpr std::size_t most_types_per_request = 1024;

struct LookupRequest {
  enum class Operation : std::uint32_t { get_types = 0x018252d3, get_dependencies = 0x05aafb31 };

  rtps::SampleIdentity identity;
  Operation operation = Operation::get_types;
  std::vector<xtypes::TypeId> ids;
};

rtps::Buffer serialize(const LookupRequest& request, const rtps::GuidPrefix& server);
std::optional<LookupRequest> parse_lookup_request(rtps::Bytes payload);

/// The objects themselves, or for `get_dependencies` their identifiers and sizes.
rtps::Buffer serialize_reply(const LookupRequest& request,
                             const std::vector<const xtypes::TypeObject*>& objects);
/// The objects in a reply to `get_types`, which borrow from it. None if it is anything else.
std::map<xtypes::TypeId, rtps::Bytes> parse_lookup_reply(rtps::Bytes payload);

}  // namespace wirecall::discovery
