// The handle of a replier.

#include <wirecall/dds/detail/identity.hpp>

#include "replier_core.hpp"

namespace wirecall::detail {
namespace {

// An UntypedReplier is only ever made with this kind of core.
ReplierCore& as_replier(EntityCore& core) { return static_cast<ReplierCore&>(core); }

}  // namespace

UntypedReplier::UntypedReplier(const dds::rpc::ReplierParams& params, const ServiceTypes& types,
                               Dispatch dispatch)
    : RPCEntity{EntityCore::launch(
          std::make_shared<ReplierCore>(ParamsAccess::settings(params), types, types.annotations),
          std::move(dispatch))} {}

dds::rpc::ReplierParams UntypedReplier::get_replier_params() const {
  return ParamsAccess::params<dds::rpc::ReplierParams>(core().settings());
}

dds::SampleIdentity UntypedReplier::send(const void* reply, const dds::SampleIdentity& related_id) {
  return to_dds(as_replier(core()).send_reply(reply, to_rtps(related_id)));
}

void UntypedReplier::send_error(dds::rpc::RemoteExceptionCode_t code, const dds::SampleIdentity& related_id) {
  as_replier(core()).send_error(code, to_rtps(related_id));
}

bool serve_next(EntityCore& replier, void* request, dds::SampleInfo& info,
                const std::function<void(ServedCall&)>& handle) {
  return as_replier(replier).serve_next(request, info, handle);
}

void answer(ServedCall& call, const void* reply, Answer kind) { call.replier->answer(call, reply, kind); }
void answer_later(ServedCall& call, Sequel sequel) { call.replier->park(call, std::move(sequel)); }

void name_operation(ServedCall& call, std::string_view name) { call.operation = name; }

void require_feed(const ServedCall& call) {
  if (!call.feed) throw dds::rpc::RemoteUnsupportedError{};
}

}  // namespace wirecall::detail
