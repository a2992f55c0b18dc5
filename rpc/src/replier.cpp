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

void report_failure(EntityCore& entity, const std::exception_ptr& failure,
                    const dds::SampleIdentity& related_id) {
  ReplierCore& replier = as_replier(entity);
  auto code = dds::rpc::REMOTE_EX_UNKNOWN_EXCEPTION;
  try {
    std::rethrow_exception(failure);
  } catch (const dds::rpc::RemoteException& meant_for_caller) {
    code = meant_for_caller.code();
  } catch (const dds::core::OutOfResourcesError& error) {
    code = dds::rpc::REMOTE_EX_OUT_OF_RESOURCES;
    replier.log_failure(error.what());
  } catch (const std::exception& error) {
    replier.log_failure(error.what());
  } catch (...) {
    replier.log_failure("something that is no std::exception was thrown");
  }
  if (replier.is_enabled()) replier.send_error(code, to_rtps(related_id));
}

}  // namespace wirecall::detail
