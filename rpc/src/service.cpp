#include <wirecall/dds/detail/checks.hpp>
#include <wirecall/xtypes/detail/names.hpp>

#include "call.hpp"
#include "entity_settings.hpp"
#include "server_core.hpp"
#include "service_core.hpp"

namespace wirecall::detail {
namespace {

// A ServiceEndpoint, and each of its companions, is only ever made with this kind of core.
ServiceCore& as_service(EntityCore& core) { return static_cast<ServiceCore&>(core); }

void set_paused(EntityCore& service, bool paused) {
  for (const auto& part : as_service(service).parts()) part->set_paused(paused);
}

}  // namespace

ServiceCore::ServiceCore(const EntitySettings& settings, const Channel& channel,
                         std::shared_ptr<ServerCore> server)
    : ReplierCore{settings, channel.types, channel.interface},
      serve_{channel.serve},
      server_{std::move(server)},
      warn_at_{server_ == nullptr ? rtps::never : node().clock() + std::chrono::seconds{1}} {}

EntityPointer ServiceCore::start() {
  if (server_ == nullptr) {
    return launch(shared_from_this(),
                  [](const EntityPointer& self) { return as_service(*self).serve_one(); });
  }
  is_at_home_ = server_->add(shared_from_this());
  if (is_at_home_) return launch(shared_from_this(), {});
  return launch(shared_from_this(), [server = server_](const EntityPointer& /*self*/) {
    server->wake();
    return false;
  });
}

EndpointOwner::Admission ServiceCore::admit(rtps::Change& change, Labels& labels) {
  const Admission admission = ReplierCore::admit(change, labels);
  if (admission == Admission::keep) signal_work();
  if (warn_at_ <= node().now()) warn_if_never_run();
  return admission;
}

void ServiceCore::warn_if_never_run() {
  warn_at_ = rtps::never;
  if (server_->has_ever_served()) return;
  node().context().log.warning(title() +
                               " has requests that no thread serves; call Server::run, or give it a pool");
}

void ServiceCore::signal_work() {
  ++signals_;
  is_at_home_ ? server_->signal() : ReplierCore::signal_work();
}

std::vector<std::shared_ptr<ServiceCore>> ServiceCore::parts() {
  std::vector all{shared_from_this()};
  for (const EntityPointer& companion : companions())
    all.push_back(as_service(*companion).shared_from_this());
  return all;
}

bool ServiceCore::drain(Duration max_wait) {
  refuse_drain_in_handler();
  const auto all = parts();
  bool is_done = false;
  if (server_ != nullptr) {
    is_done = server_->drain(all, max_wait);
  } else {
    for (const auto& part : all) part->begin_drain();
    Turn turn{node()};
    is_done = turn.wait(turn.deadline_after(max_wait),
                        [&] { return std::ranges::all_of(all, &ServiceCore::is_drained); });
  }
  close();
  return is_done;
}

dds::rpc::future<bool> ServiceCore::drain_async(Duration max_wait) {
  struct Drain : NodeOutcome {
    using NodeOutcome::NodeOutcome;
    bool is_done = false;
  };
  const auto drain = std::make_shared<Drain>(node().shared_from_this());
  for (const EntityPointer& companion : companions()) as_service(*companion).begin_drain();
  begin_drain([this, drain, deadline = rtps::after(node().clock(), max_wait)](bool is_closing) {
    if (drain->is_known) return true;
    const auto has_drained = [](const EntityPointer& part) { return as_service(*part).is_drained(); };
    drain->is_done = is_drained() && std::ranges::all_of(companions(), has_drained);
    if (drain->is_done || is_closing || deadline <= node().now()) drain->end();
    return drain->is_known;
  });
  return {drain, [](Outcome& outcome) { return static_cast<Drain&>(outcome).is_done; }};
}

bool ServiceCore::serve_one() {
  const std::uint64_t signals = signals_;
  if (signals == signals_when_idle_) return false;
  std::unique_lock lock{mutex_};
  if (closers_ != 0) return false;
  serving_.push_back(std::this_thread::get_id());
  lock.unlock();

  bool served = true;
  try {
    served = continue_next();
    if (!is_paused_) served = serve_(shared_from_this()) || served;
  } catch (const std::exception& error) {
    // Not even the failure could be reported to the caller, unless closing has merely overtaken us.
    served = is_enabled();
    if (served) log_failure(error.what());
  }
  if (!served) signals_when_idle_ = signals;

  lock.lock();
  serving_.erase(std::ranges::find(serving_, std::this_thread::get_id()));
  operation_ended_.notify_all();
  return served;
}

void ServiceCore::set_paused(bool paused) {
  is_paused_ = paused;
  const Turn turn{node()};
  if (!paused && reader_ != nullptr) signal_work();
  review_soon();
}

void ServiceCore::close() {
  std::unique_lock lock{mutex_};
  ++closers_;
  lock.unlock();
  stop_calls();
  lock.lock();
  // An operation may close its own service.
  const auto is_this_thread = [](std::thread::id thread) { return thread == std::this_thread::get_id(); };
  operation_ended_.wait(lock, [&] { return std::ranges::all_of(serving_, is_this_thread); });
  lock.unlock();
  ReplierCore::close();
  lock.lock();
  --closers_;
}

EntityPointer open_service(const dds::rpc::Server* server, const dds::rpc::ServiceParams* params,
                           std::span<const Channel> channels) {
  const auto core = server != nullptr ? Access::core(*server)->shared_from_this() : nullptr;
  const dds::rpc::ServiceParams defaults =
      core != nullptr ? core->params().default_service_params() : dds::rpc::ServiceParams{};
  EntitySettings settings = ParamsAccess::settings(params != nullptr ? *params : defaults);
  const auto bases = channels.subspan(1);

  // DDS-RPC 7.5.1.1.8 and 7.4.3.
  const bool bases_have_endpoints = channels.front().types.have_headers() || settings.base_endpoints;
  for (const Channel& channel : channels) add_to_note(settings, channel.interface);
  if (!bases_have_endpoints && channels.front().interface.mapping != Mapping::fastdds) {
    for (const Channel& base : bases) add_aliases(settings, base.interface);
  }
  const auto service = std::make_shared<ServiceCore>(settings, channels.front(), core);
  if (bases_have_endpoints) {
    for (const Channel& base : bases) {
      EntitySettings own = for_base(settings, service->settings());
      add_to_note(own, base.interface);
      service->add_companion(std::make_shared<ServiceCore>(own, base, core)->start());
    }
  }
  return service->start();
}

void name_interfaces(EntitySettings& settings, std::vector<std::string> interfaces) {
  settings.interfaces = std::move(interfaces);
  for (const std::string& name : settings.interfaces) add_aliases(settings, {.name = with_underscores(name)});
  check_names("interface", settings.interfaces);
  check_names("topic alias", settings.request_topic_aliases);
}

void amend_service(const dds::rpc::ServiceEndpoint& service, const EntitySettings& settings) {
  Access::core(service)->amend(settings);
}

const ServiceTypes& types_of(const dds::rpc::RPCEntity& entity) { return Access::core(entity)->types(); }

}  // namespace wirecall::detail

namespace dds::rpc {

void ServiceEndpoint::pause() { wirecall::detail::set_paused(core(), true); }
void ServiceEndpoint::resume() { wirecall::detail::set_paused(core(), false); }

bool ServiceEndpoint::drain(Duration max_wait) {
  return wirecall::detail::as_service(core()).drain(max_wait);
}

future<bool> ServiceEndpoint::drain_async(Duration max_wait) {
  return wirecall::detail::as_service(core()).drain_async(max_wait);
}

ServiceStatus ServiceEndpoint::status() const {
  if (!is_enabled()) return CLOSED;
  return wirecall::detail::as_service(core()).is_paused() ? PAUSED : RUNNING;
}

ServiceParams ServiceEndpoint::get_service_params() const {
  return wirecall::detail::ParamsAccess::params<ServiceParams>(core().settings());
}

}  // namespace dds::rpc
