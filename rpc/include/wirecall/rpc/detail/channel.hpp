#pragma once

#include <span>

#include <wirecall/rpc/client.hpp>
#include <wirecall/rpc/detail/interface.hpp>
#include <wirecall/rpc/detail/service_types.hpp>
#include <wirecall/rpc/service.hpp>

// The parts of a generated Client and Service that do not depend on their types.
namespace wirecall::detail {

/// One interface of a hierarchy, and the pair of topics that it may get. In a list, the most derived is
/// first.
struct Channel {
  const generated::Interface& interface;
  const ServiceTypes& types;
  /// A service's: answers one request, and returns whether there was one.
  Dispatch serve{};
};

EntityPointer open_client(const dds::rpc::ClientParams& params, std::span<const Channel> channels);

/// With no server, operations run on the participant's listener thread. With no params, the server's apply.
EntityPointer open_service(const dds::rpc::Server* server, const dds::rpc::ServiceParams* params,
                           std::span<const Channel> channels);

std::shared_ptr<Outcome> start_call(const dds::rpc::ClientEndpoint& client, std::size_t channel,
                                    const void* request, generated::Operation operation, bool is_feed);

/// The same for the In of the operation at `index` of a generated interface.
FutureBase start_operation_call(const dds::rpc::ClientEndpoint& client, std::size_t channel,
                                std::size_t index, void* in, generated::Operation operation, bool is_feed);

/// Has a service without IDL announce these scoped names, and be found by the clients of such interfaces.
void name_interfaces(EntitySettings& settings, std::vector<std::string> interfaces);
/// Announces a service anew: with the interfaces and aliases of these settings, and with its types as they
/// are now.
void amend_service(const dds::rpc::ServiceEndpoint& service, const EntitySettings& settings);
const ServiceTypes& types_of(const dds::rpc::RPCEntity& entity);

}  // namespace wirecall::detail
