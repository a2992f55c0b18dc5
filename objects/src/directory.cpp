#include <fmt/core.h>

#include <wirecall/objects/detail/survey.hpp>
#include <wirecall/objects/directory.hpp>

#include "builtins.hpp"
#include "caller.hpp"
#include "names.hpp"

namespace wirecall {
namespace detail {
namespace {

std::shared_ptr<void> until_reset(std::function<void()> undo) {
  return {nullptr, [undo = std::move(undo), birthplace = transport::Birthplace{}](void*) {
            if (!birthplace.is_inherited()) undo();
          }};
}

}  // namespace

class DirectoryCore : public std::enable_shared_from_this<DirectoryCore> {
 public:
  explicit DirectoryCore(DirectorySettings settings)
      : names{settings.name_space, settings.aliases}, settings_{std::move(settings)} {
    if (settings_.participant.is_null()) settings_.participant = DomainParticipant::shared();
    if (!settings_.builtins) settings_.builtins = has_builtins ? Builtins::read_only : Builtins::none;
    const Turn turn{node()};
    node().require_open();
    node().discovery().watch(std::nullopt, node().now());
  }

  Node& node() const { return *Access::core(settings_.participant); }

  std::shared_ptr<void> publish(const std::string& name, Reflection reflection) {
    const auto offer = std::make_shared<Offer>(std::move(reflection));
    const std::scoped_lock lock{publishing_};
    if (const auto known = services_.find(name); known != services_.end()) {
      auto objects = known->second.service.offers()->get()->objects;
      objects.push_back(offer);
      known->second.service.change(offers_of(name, std::move(objects)));
    } else {
      Entry entry{open(name, offer)};
      if (settings_.builtins != Builtins::none)
        entry.builtins = open_builtins(name, entry.service, entry.service.offers());
      services_.emplace(name, std::move(entry));
    }
    return until_reset([self = shared_from_this(), name, offer] { self->unpublish(name, offer); });
  }

  Published open_builtins(const std::string& name, const dds::rpc::ServiceEndpoint& service,
                          std::shared_ptr<const CurrentOffers> offers) const {
    if (settings_.builtins == Builtins::none)
      throw dds::core::PreconditionNotMetError{
          "this directory's builtins are none; set others, in a build with dynamic types"};
    const auto resolve = [own = names](const std::string& other) { return own.resolve(other); };
    return open(
        name + std::string{builtin_suffix},
        std::make_shared<Offer>(builtins_of(service, std::move(offers), *settings_.builtins, resolve)),
        service.get_service_params().instance_name());
  }

  Caller& caller_of(const std::string& name) {
    const std::scoped_lock lock{calling_};
    if (const auto known = callers_.find(name); known != callers_.end()) return known->second;
    const auto params = dds::rpc::RequesterParams{}
                            .domain_participant(settings_.participant)
                            .service_name(name.substr(1))
                            .timeout(settings_.timeout);
    return callers_.try_emplace(name, params, exceptions_).first->second;
  }

  void add_exception(ExceptionType type) {
    exceptions_->add(std::move(type));
    const std::scoped_lock lock{publishing_};
    for (const auto& [name, entry] : services_)
      entry.service.change(offers_of(name, entry.service.offers()->get()->objects));
  }

  const Names names;

 private:
  struct Entry {
    Published service;
    std::optional<Published> builtins{};
  };

  std::shared_ptr<const Offers> offers_of(const std::string& name,
                                          std::vector<std::shared_ptr<Offer>> objects) const {
    return std::make_shared<Offers>(std::move(objects), exceptions_->list(), name);
  }

  Published open(const std::string& name, const std::shared_ptr<Offer>& offer,
                 const std::optional<std::string>& instance_name = {}) const {
    DirectorySettings settings = settings_;
    if (instance_name) settings.instance_name = *instance_name;
    return {name, settings, std::make_shared<CurrentOffers>(offers_of(name, {offer}))};
  }

  void unpublish(const std::string& name, const std::shared_ptr<Offer>& offer) {
    std::unique_lock lock{publishing_};
    const auto entry = services_.find(name);
    auto objects = entry->second.service.offers()->get()->objects;
    std::erase(objects, offer);
    decltype(services_)::node_type last;
    if (objects.empty()) {
      last = services_.extract(entry);
    } else {
      entry->second.service.change(offers_of(name, std::move(objects)));
    }
    // What is waited for may itself publish. Closing comes first, since it asks running methods to stop.
    lock.unlock();
    if (last) {
      if (last.mapped().builtins) last.mapped().builtins->close();
      last.mapped().service.close();
    }
    offer->withdraw();
  }

  DirectorySettings settings_;
  const std::shared_ptr<Exceptions> exceptions_ = std::make_shared<Exceptions>();
  std::mutex publishing_;
  std::map<std::string, Entry> services_;
  std::mutex calling_;
  std::map<std::string, Caller> callers_;
};

}  // namespace detail

Directory::Directory(const DirectorySettings& settings)
    : Handle{std::make_shared<detail::DirectoryCore>(settings)} {}

std::string Directory::resolve(std::string_view name) const { return core().names.resolve(name); }

Registration Directory::publish_reflection(std::string_view name, detail::Reflection reflection) const {
  const std::string resolved = resolve(name);
  if (resolved.ends_with(detail::builtin_suffix))
    throw dds::core::InvalidArgumentError{
        fmt::format("{} is kept for built-in methods; choose another name", rtps::quote(resolved))};
  return Registration{core().publish(resolved, std::move(reflection))};
}

Registration Directory::publish_builtins(const dds::rpc::ServiceEndpoint& service) const {
  const std::string name = detail::service_name_of(service.get_service_params().request_topic_name());
  return Registration{std::make_shared<detail::Published>(core().open_builtins(name, service, nullptr))};
}

std::shared_ptr<detail::Outcome> Directory::start_call(std::string_view service, std::string_view method,
                                                       const detail::Signature& signature,
                                                       const detail::WriteValues& write) const {
  return core().caller_of(resolve(service)).start(method, signature, write, options_);
}

Directory Directory::with(const CallOptions& options) const {
  Directory same = *this;
  same.options_ = options;
  return same;
}

void Directory::add_exception(detail::ExceptionType type) const { core().add_exception(std::move(type)); }

std::vector<ServiceInfo> Directory::services(std::string_view interface) const {
  const detail::Turn turn{core().node()};
  core().node().require_open();
  return detail::services_with(core().node(), interface);
}

bool Directory::wait_for_service(std::string_view name, Duration max_wait) const {
  const std::string resolved = resolve(name);
  detail::Node& node = core().node();
  detail::Turn turn{node};
  return await_discovery(turn, node, turn.deadline_after(max_wait), [&] {
    return std::ranges::any_of(survey(node),
                               [&](const detail::FoundService& it) { return it.is_named(resolved); });
  });
}

std::optional<std::string> Directory::wait_for_interface(std::string_view interface,
                                                         Duration max_wait) const {
  detail::Node& node = core().node();
  detail::Turn turn{node};
  std::vector<ServiceInfo> found;
  await_discovery(turn, node, turn.deadline_after(max_wait), [&] {
    found = detail::services_with(node, interface);
    return !found.empty();
  });
  return found.empty() ? std::nullopt : std::optional{found.front().name};
}

Registration Directory::watch(std::string_view interface,
                              std::function<void(const ServiceInfo&, bool)> tell) const {
  detail::Node& node = core().node();
  // One at a time, so that a callback that ends the watch or throws gets no other and loses none.
  const auto tell_next = [&node, wanted = std::string{interface}, tell = std::move(tell),
                          known = std::make_shared<std::vector<ServiceInfo>>()] {
    std::vector<ServiceInfo> now;
    if (const detail::Turn turn{node}; !node.is_closed()) now = detail::services_with(node, wanted);
    const auto first_missing = [](const std::vector<ServiceInfo>& these,
                                  const std::vector<ServiceInfo>& among) {
      return std::ranges::find_if(these, [&](const ServiceInfo& it) {
        return std::ranges::count(among, it.guid, &ServiceInfo::guid) == 0;
      });
    };
    if (const auto gone = first_missing(*known, now); gone != known->end()) {
      const ServiceInfo service = std::move(known->at(static_cast<std::size_t>(gone - known->cbegin())));
      known->erase(gone);
      tell(service, false);
      return true;
    }
    const auto come = first_missing(now, *known);
    if (come != now.end()) tell(known->emplace_back(*come), true);
    return come != now.end();
  };
  const auto listener = std::make_shared<const std::function<bool()>>(tell_next);
  const detail::Turn turn{node};
  node.require_open();
  node.start_listener_thread();
  node.watchers.push_back(listener);
  node.listeners().schedule(listener);
  return Registration{detail::until_reset([self = *this, listener] {
    detail::Node& same = self.core().node();
    detail::Turn last{same};
    std::erase(same.watchers, listener);
    last.cancel(listener);
  })};
}

}  // namespace wirecall
