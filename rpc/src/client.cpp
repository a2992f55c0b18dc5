#include <wirecall/rpc/detail/channel.hpp>

#include "entity_settings.hpp"
#include "requester_core.hpp"

namespace wirecall::detail {

// A client announces no aliases for its bases. With them, a call could go to a service that has only a base.
EntityPointer open_client(const dds::rpc::ClientParams& params, std::span<const Channel> channels) {
  const EntitySettings& settings = ParamsAccess::settings(params);
  const auto client =
      std::make_shared<RequesterCore>(settings, channels.front().types, channels.front().interface);
  for (const Channel& base : channels.subspan(1)) {
    const auto companion =
        std::make_shared<RequesterCore>(for_base(settings, client->settings()), base.types, base.interface);
    companion->follow(client);
    client->add_companion(EntityCore::launch(companion, {}));
  }
  return EntityCore::launch(client, {});
}

std::shared_ptr<Outcome> start_call(const dds::rpc::ClientEndpoint& client, std::size_t channel,
                                    const void* request, generated::Operation operation, bool is_feed) {
  EntityCore& first = *Access::core(client);
  CallSettings settings = ProxyAccess::settings(client);
  settings.options.idempotent = settings.options.idempotent || operation.idempotent;
  settings.is_feed = is_feed;
  return as_requester(channel == 0 ? first : *first.companions()[channel - 1]).call(request, settings);
}

}  // namespace wirecall::detail

dds::rpc::ClientParams dds::rpc::ClientEndpoint::get_client_params() const {
  return wirecall::detail::ParamsAccess::params<ClientParams>(core().settings());
}
