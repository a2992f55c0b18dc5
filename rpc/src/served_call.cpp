#include "served_call.hpp"

#include <wirecall/dds/detail/identity.hpp>
#include <wirecall/rpc/call_context.hpp>

#include "replier_core.hpp"
#include "server_core.hpp"

namespace wirecall {
namespace detail {
namespace {

thread_local ServedCall* current_call = nullptr;

}  // namespace

void ServedCall::stop() {
  if (!std::exchange(is_stopped, true) && stop_source.stop_possible())
    node->after_turn([source = stop_source]() mutable { source.request_stop(); });
}

CurrentCall::CurrentCall(ServedCall& call) : outer_{std::exchange(current_call, &call)} {}
CurrentCall::~CurrentCall() { current_call = outer_; }
ServedCall* CurrentCall::get() { return current_call; }

const ServerCore* server_held_up_by_this_thread() {
  const ServerCore* server = current_call != nullptr ? current_call->replier->server() : nullptr;
  return server != nullptr && server->thread_count() <= 1 ? server : nullptr;
}

void refuse_drain_in_handler() {
  if (current_call == nullptr) return;
  throw dds::core::PreconditionNotMetError{
      "an operation cannot drain, which would wait for that operation; call Server::stop, and drain after "
      "run returns"};
}

}  // namespace detail

dds::SampleIdentity CallContext::identity() const { return detail::to_dds(core().identity); }

Duration CallContext::time_left() const {
  return core().deadline == rtps::never ? Duration::infinite() : core().deadline - core().node->clock();
}

bool CallContext::is_cancelled() const {
  const auto lock = core().node->lock();
  return core().is_stopped || time_left() == Duration::zero();
}

std::stop_token CallContext::stop_token() const {
  detail::ServedCall& call = core();
  const auto lock = call.node->lock();
  if (!call.stop_source.stop_possible()) {
    call.stop_source = std::stop_source{};
    if (call.is_stopped) call.stop_source.request_stop();  // it has no callbacks yet
  }
  return call.stop_source.get_token();
}

CallContext this_call() {
  if (detail::current_call == nullptr) {
    throw dds::core::PreconditionNotMetError{
        "this thread is in no operation or simple replier listener; call this_call() there, and keep what it "
        "returns"};
  }
  return detail::Access::handle<CallContext>(detail::current_call->shared_from_this());
}

}  // namespace wirecall
