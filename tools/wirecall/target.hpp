#pragma once

#include <wirecall/objects/detail/operations.hpp>

#include "session.hpp"

// From SERVICE on the command line to a service that can be called.
namespace wirecall::command {

using DynamicRequester = dds::rpc::Requester<DynamicData, DynamicData>;

inline constexpr const char* ament_remedy =
    ", or put the prefix that its package is installed in on AMENT_PREFIX_PATH";

/// Those that a name on the command line can stand for. If any has the name itself, only those.
std::vector<FoundService> named(const Session& session, std::vector<FoundService> services,
                                const std::string& name);

/// Waits for an instance of the service. Throws `NotFound`.
FoundService find_service(const Session& session, const std::string& name);

/// What the service's built-in methods say of it, if it has them.
std::optional<builtin::Description> ask_for_description(const Session& session, const FoundService& service);

/// Waits for the types of these endpoints, as long as their participants may still tell them.
std::vector<std::optional<DynamicType>> look_up_types(const Session& session,
                                                      const std::vector<SharedEndpoint>& endpoints);

/// The same type under the name that others know it by.
DynamicType renamed(const DynamicType& type, const std::string& name);

struct Target {
  /// With its types from --idl, from TypeLookup, or from its built-in methods.
  Target(const Session& session, FoundService found);

  DynamicRequester connect(const Session& session) const;
  /// The type of a member of its types.
  DynamicType type_of(const xtypes::Member& member) const;
  bool is_feed(const std::string& operation) const;
  bool is_idempotent(const std::string& operation) const;
  /// The members of a plain request or reply that are the application's, as a struct.
  DynamicType without_header(const DynamicType& message) const;

  // A plain request or reply, in the manner of its mapping.
  DynamicData from_json(const DynamicType& type, std::string_view text) const;
  std::string to_json(const DynamicData& message) const;

  FoundService service;
  Mapping mapping = Mapping::enhanced;
  DynamicType request;
  DynamicType reply;
  /// None for a plain request and reply.
  std::vector<detail::OperationTypes> operations;
};

}  // namespace wirecall::command
