// The handles of a requester.

#include <wirecall/dds/detail/identity.hpp>

#include "requester_core.hpp"

namespace wirecall::detail {
namespace {

void throw_if_failed(Outcome& outcome) {
  if (const auto& error = static_cast<NodeOutcome&>(outcome).error) std::rethrow_exception(error);
}

dds::rpc::future<void> services_future(EntityCore& core, std::size_t count,
                                       const std::vector<std::string>& names) {
  return {as_requester(core).await_services(count, names), &throw_if_failed};
}

RequesterCore& untargeted(const dds::rpc::ServiceProxy& proxy) {
  if (ProxyAccess::settings(proxy).target)
    throw dds::core::PreconditionNotMetError{
        "call_all can direct only calls to an instance; use send_request_async"};
  return as_requester(*Access::core(proxy));
}

void finish_waiting(EntityCore& core, dds::rpc::future<void> services, Duration max_wait) {
  if (services.wait_for(max_wait) == std::future_status::timeout)
    as_requester(core).throw_no_service(max_wait);
  services.get();
}

}  // namespace

std::vector<std::pair<std::string, dds::GUID_t>> find_instances(const dds::rpc::ServiceProxy& proxy) {
  RequesterCore& requester = as_requester(*Access::core(proxy));
  const CallOptions& options = ProxyAccess::settings(proxy).options;
  const Duration timeout = options.timeout.value_or(requester.timeout());
  const std::string bound = requester.bound_instance();
  const auto first = requester.await_services(1, {bound});
  const std::stop_callback cancel{options.stop_token, [&] { first->cancel(); }};
  finish_waiting(requester, {first, &throw_if_failed}, timeout);

  std::vector<std::pair<std::string, dds::GUID_t>> instances;
  for (const ServiceTable::Service& service : requester.services()) {
    if (bound.empty() || service.instance_name == bound)
      instances.emplace_back(service.instance_name, to_dds(service.request_reader));
  }
  return instances;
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
  return to_dds(untargeted(*this).send(request, RequesterCore::Replies::history));
}

void UntypedRequester::send_oneway(const void* request) {
  untargeted(*this).send(request, RequesterCore::Replies::nobody);
}

std::shared_ptr<Outcome> UntypedRequester::call(const void* request, const CallOptions& options) {
  CallSettings settings = ProxyAccess::settings(*this);
  settings.options = options;
  return call_with(request, settings);
}

std::shared_ptr<Outcome> UntypedRequester::call_with(const void* request, const CallSettings& settings) {
  return as_requester(core()).call(request, settings);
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
  std::vector<std::string> names;
  for (auto& service : as_requester(core()).services()) names.push_back(std::move(service.instance_name));
  return names;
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
