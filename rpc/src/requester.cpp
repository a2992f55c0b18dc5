// The handles of a requester, and its futures.

#include <fmt/core.h>

#include <wirecall/dds/detail/identity.hpp>

#include "requester_core.hpp"

namespace wirecall::detail {
namespace {

void throw_if_failed(Outcome& outcome) {
  if (outcome.error) std::rethrow_exception(outcome.error);
}

dds::rpc::future<void> services_future(EntityCore& core, std::size_t count,
                                       const std::vector<std::string>& names) {
  return {as_requester(core).await_services(count, names), &throw_if_failed};
}

void finish_waiting(EntityCore& core, dds::rpc::future<void> services, Duration max_wait) {
  if (services.wait_for(max_wait) == std::future_status::timeout)
    as_requester(core).throw_no_service(max_wait);
  services.get();
}

bool awaits_own_listener(const Outcome& outcome) {
  const auto service = outcome.node->readers.find(outcome.request_reader);
  return service != outcome.node->readers.end() &&
         service->second->holds_for_listener(to_dds(outcome.request));
}

}  // namespace

bool await(Outcome& outcome, Duration max_wait) {
  Turn turn{*outcome.node};
  // A listener that waits for a limited time may only be polling.
  const bool holds_up_listeners =
      max_wait.is_infinite() && outcome.node->listeners().is_running_on_this_thread();
  const auto is_stuck = [&] { return holds_up_listeners && awaits_own_listener(outcome); };
  turn.wait(turn.deadline_after(max_wait), [&] { return outcome.is_known || is_stuck(); });
  if (outcome.is_known) return true;

  if (outcome.node->is_closed()) {
    outcome.fail(
        dds::core::AlreadyClosedError{"the participant was closed; a request that was sent may have run"});
  } else if (is_stuck()) {
    throw dds::core::PreconditionNotMetError{
        "a listener waits for a reply from a listener of its own participant, which will run only after it "
        "has returned; give that service another participant, or wait elsewhere"};
  }
  return outcome.is_known;
}

UntypedRequester::UntypedRequester(const dds::rpc::RequesterParams& params, const ServiceTypes& types,
                                   Dispatch dispatch)
    : ServiceProxy{EntityCore::launch(
          std::make_shared<RequesterCore>(ParamsAccess::settings(params), types, types.annotations),
          std::move(dispatch))} {}

dds::rpc::RequesterParams UntypedRequester::get_requester_params() const {
  return ParamsAccess::params<dds::rpc::RequesterParams>(core().settings());
}

Duration UntypedRequester::timeout() const { return core().timeout(); }

dds::SampleIdentity UntypedRequester::send(const void* request) {
  return to_dds(as_requester(core()).send(request, RequesterCore::Replies::history).identity);
}

void UntypedRequester::send_oneway(const void* request) {
  as_requester(core()).send(request, RequesterCore::Replies::nobody);
}

std::shared_ptr<Outcome> UntypedRequester::call(const void* request) {
  return as_requester(core()).send(request, RequesterCore::Replies::future).outcome;
}

void extract_reply(Outcome& outcome, const TypeSupport& type, void* reply, dds::SampleInfo& info) {
  throw_if_failed(outcome);
  info = outcome.reply.info;
  throw_remote_exception(info.remote_exception);
  const cdr::DecodeError error =
      type.decode(outcome.reply.payload.bytes(), reply, outcome.node->limits().decoding);
  if (error == cdr::DecodeError::none) return;
  const auto lock = outcome.node->lock();
  ++outcome.node->context().counters.dropped.undecodable_samples;
  throw dds::core::Error{
      fmt::format("the request ran, but its reply is no {}: {}; do both ends have the same type?", type.name,
                  describe(error))};
}

}  // namespace wirecall::detail

namespace dds::rpc {

using wirecall::detail::as_requester;
using wirecall::detail::finish_waiting;
using wirecall::detail::services_future;

void ServiceProxy::bind(const std::string& instance_name) {
  if (instance_name.empty())
    throw core::InvalidArgumentError{"the instance name is empty; to use any instance, call unbind"};
  as_requester(core()).bind(instance_name);
}

void ServiceProxy::unbind() { as_requester(core()).bind(""); }
bool ServiceProxy::is_bound() const { return !get_bound_instance_name().empty(); }
std::string ServiceProxy::get_bound_instance_name() const { return as_requester(core()).bound_instance(); }

std::vector<std::string> ServiceProxy::get_discovered_service_instances() const {
  return as_requester(core()).instances();
}

void ServiceProxy::wait_for_service(Duration max_wait) {
  finish_waiting(core(), wait_for_service_async(), max_wait);
}
void ServiceProxy::wait_for_service(const std::string& instance_name) {
  wait_for_service_async(instance_name).get();
}
void ServiceProxy::wait_for_service(Duration max_wait, const std::string& instance_name) {
  finish_waiting(core(), wait_for_service_async(instance_name), max_wait);
}

void ServiceProxy::wait_for_services(std::size_t count) { wait_for_services_async(count).get(); }
void ServiceProxy::wait_for_services(Duration max_wait, std::size_t count) {
  finish_waiting(core(), wait_for_services_async(count), max_wait);
}
void ServiceProxy::wait_for_services(const std::vector<std::string>& instance_names) {
  wait_for_services_async(instance_names).get();
}
void ServiceProxy::wait_for_services(Duration max_wait, const std::vector<std::string>& instance_names) {
  finish_waiting(core(), wait_for_services_async(instance_names), max_wait);
}

future<void> ServiceProxy::wait_for_service_async() {
  return wait_for_service_async(get_bound_instance_name());
}
future<void> ServiceProxy::wait_for_service_async(const std::string& instance_name) {
  return services_future(core(), 1, {instance_name});
}
future<void> ServiceProxy::wait_for_services_async(std::size_t count) {
  return services_future(core(), count, {});
}
future<void> ServiceProxy::wait_for_services_async(const std::vector<std::string>& instance_names) {
  return services_future(core(), 0, instance_names);
}

}  // namespace dds::rpc
