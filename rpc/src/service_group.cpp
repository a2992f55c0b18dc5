#include <wirecall/dds/detail/checks.hpp>
#include <wirecall/rpc/service_group.hpp>

#include "entity_core.hpp"
#include "group_core.hpp"

namespace wirecall {

void detail::GroupCore::add(std::weak_ptr<EntityCore> member) {
  const std::scoped_lock lock{mutex_};
  std::erase_if(members_, [](const auto& known) { return known.expired(); });
  members_.push_back(std::move(member));
}

std::vector<std::shared_ptr<detail::EntityCore>> detail::GroupCore::members() {
  std::vector<std::shared_ptr<EntityCore>> alive;
  const std::scoped_lock lock{mutex_};
  for (const auto& member : members_) {
    if (auto entity = member.lock()) alive.push_back(std::move(entity));
  }
  return alive;
}

ServiceGroup::ServiceGroup(std::string name, bool enabled)
    : Handle{std::make_shared<detail::GroupCore>(std::move(name), enabled)} {
  if (core().name.empty())
    throw dds::core::InvalidArgumentError{"the service group's name is empty; give one"};
  detail::check_name("service group name", core().name);
}

const std::string& ServiceGroup::name() const { return core().name; }
bool ServiceGroup::is_enabled() const { return core().is_enabled; }

void ServiceGroup::enable() {
  core().is_enabled = true;
  std::exception_ptr failure;
  for (const auto& member : core().members()) {
    try {
      member->enable();
    } catch (const dds::core::Exception&) {
      failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
}

void ServiceGroup::close() {
  core().is_enabled = false;
  for (const auto& member : core().members()) member->close();
}

}  // namespace wirecall
