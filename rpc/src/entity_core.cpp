#include "entity_core.hpp"

#include <fmt/core.h>

#include <wirecall/rpc/detail/ros2_names.hpp>
#include <wirecall/xtypes/detail/names.hpp>

#include "entity_settings.hpp"
#include "group_core.hpp"

namespace wirecall::detail {
namespace {

const Dialect& dialect_of(Mapping mapping) {
  switch (mapping) {
    case Mapping::basic: return basic_dialect();
    case Mapping::fastdds: return fastdds_dialect();
    case Mapping::ros2: return ros2_dialect();
    default: return enhanced_dialect();
  }
}

}  // namespace

EntityCore::EntityCore(Role role, const EntitySettings& settings, const ServiceTypes& types,
                       const generated::Interface& interface)
    : settings_{completed(settings, types, interface, role == Role::requester)},
      types_{types},
      shared_types_{types.request.share(), types.reply.share()},
      dialect_{dialect_of(*settings_.mapping)},
      role_{role},
      interface_name_{settings_.mapping == Mapping::fastdds ? "" : interface.name},
      node_{*Access::core(settings_.participant)},
      request_topic_{settings_.request_topic_name},
      reply_topic_{settings_.reply_topic_name} {
  representation_ = settings_.writer_qos.representation.value_or(written_type().default_representation);
  request_topic_.aliases = settings_.request_topic_aliases;
  reply_topic_.aliases = settings_.reply_topic_aliases;
  if (settings_.mapping != Mapping::ros2) return;
  request_topic_.type_name = ros2::type_name(types.request.name);
  reply_topic_.type_name = ros2::type_name(types.reply.name);
}

EntityPointer EntityCore::launch(const EntityPointer& entity, Dispatch dispatch) {
  if (dispatch) {
    entity->listener_ = std::make_shared<const std::function<bool()>>(
        [weak = std::weak_ptr{entity}, dispatch = std::move(dispatch)] {
          const EntityPointer self = weak.lock();
          try {
            return self != nullptr && dispatch(self);
          } catch (const dds::core::AlreadyClosedError&) {
            if (!self->is_enabled()) return false;  // closing overtook the listener, which is no fault
            self->on_listener_failure();
            throw;
          } catch (...) {
            self->on_listener_failure();
            throw;
          }
        });
  }
  // The group refers to the application's pointer, so that it cannot enable an entity that nobody holds.
  EntityPointer owner = keep_open(entity, &EntityCore::abandon);
  if (const ServiceGroup& group = entity->settings_.group; !group.is_null()) Access::core(group)->add(owner);

  Turn turn{entity->node_};
  if (entity->settings_.enabled && entity->group_is_enabled() && entity->state_ == State::disabled)
    entity->open_endpoints(turn);
  return owner;
}

// A simple listener fails on one sample, which is gone, and the rest must not wait for another to arrive. Any
// other listener may have taken nothing, and would fail for ever.
void EntityCore::on_listener_failure() {
  const auto lock = node_.lock();
  if (settings_.simple_listener != nullptr && state_ == State::enabled) reader_->remind_listener();
}

bool EntityCore::group_is_enabled() const {
  return settings_.group.is_null() || settings_.group.is_enabled();
}

std::string EntityCore::quoted_name() const {
  return rtps::quote(interface_name_.empty() || service_name().starts_with('/')
                         ? service_name()
                         : fmt::format("{}_{}", interface_name_, service_name()));
}

std::string EntityCore::title() const {
  return fmt::format("the {} of {}", role_ == Role::requester ? "requester" : "replier", quoted_name());
}

void EntityCore::enable() {
  enable_alone();
  for (const EntityPointer& companion : companions_) companion->enable();
}

void EntityCore::enable_alone() {
  Turn turn{node_};
  if (state_ == State::enabled) return require_enabled();
  if (is_abandoned_) require_enabled();
  if (state_ == State::closing) {
    throw dds::core::PreconditionNotMetError{title() +
                                             " is being closed by another thread; enable it afterwards"};
  }
  if (!group_is_enabled()) {
    throw dds::core::PreconditionNotMetError{
        fmt::format("{} cannot be enabled while its group {} is not; enable the group", title(),
                    rtps::quote(settings_.group.name()))};
  }
  open_endpoints(turn);
}

void EntityCore::open_endpoints(Turn& turn) {
  const bool requests = role_ == Role::requester;
  auto writer =
      std::make_shared<WriterCore>(turn, settings_.publisher, requests ? request_topic_ : reply_topic_,
                                   settings_.writer_qos, written_type());
  auto reader =
      std::make_shared<ReaderCore>(turn, settings_.subscriber, requests ? reply_topic_ : request_topic_,
                                   settings_.reader_qos, read_type());
  reader->receive_nondata_samples(wants_nondata_);
  reader->set_listener(turn, listener_);

  writer_ = std::move(writer);
  reader_ = std::move(reader);
  state_ = State::enabled;
  announced_state_ = discovery::ServiceNote::State::serving;
  // Only a service announces an instance name (DDS-RPC 7.6.2.1.1).
  const std::string instance_name = requests ? "" : settings_.instance_name;
  const auto pairing = [&](const EndpointCore& sibling, bool of_requests) {
    EndpointCore::Pairing it{this,
                             sibling.guid(),
                             instance_name,
                             name_of(dialect_.mapping()),
                             dialect_.announces_types(),
                             settings_.checks_types};
    if (settings_.mapping == Mapping::ros2)
      it.user_data =
          ros2::user_data(requests, writer_->guid(), of_requests ? types_.request_hash : types_.reply_hash);
    if (of_requests && !requests) it.service = service_note();
    return it;
  };
  reader_->open(turn, pairing(*writer_, !requests));
  writer_->open(turn, pairing(*reader_, requests));
  on_enabled();
}

discovery::ServiceNote EntityCore::service_note() const {
  return {settings_.interfaces, settings_.feeds, announced_state_, settings_.idempotent_operations};
}

// Announcing takes a turn, which a timer does not have. The entity is then looked up rather than kept, since
// it may have closed meanwhile, and the protocol's thread must not become its last owner.
void EntityCore::announce(discovery::ServiceNote::State state) {
  if (std::exchange(announced_state_, state) == state) return;
  node_.after_turn([&node = node_, guid = reader_->guid(), this] {
    Turn turn{node};
    const auto found = node.readers.find(guid);
    if (found != node.readers.end() && found->second->is_open())
      reader_->amend(turn, request_topic_.aliases, service_note());
  });
}

void EntityCore::amend(const EntitySettings& settings) {
  Turn turn{node_};
  settings_.interfaces = settings.interfaces;
  request_topic_.aliases = settings_.request_topic_aliases = settings.request_topic_aliases;
  reply_topic_.aliases = settings_.reply_topic_aliases = settings.reply_topic_aliases;
  if (state_ != State::enabled || node_.is_closed()) return;
  reader_->amend(turn, request_topic_.aliases, service_note());
  writer_->amend(turn, reply_topic_.aliases, {});
}

void EntityCore::close() {
  stop_calls();
  close_alone();
  for (const EntityPointer& companion : companions_) companion->close();
}

void EntityCore::close_alone() {
  Turn turn{node_};
  // First, so that a running listener can still send its reply.
  if (const auto reader = reader_) reader->set_listener(turn, nullptr);
  turn.cancel(listener_);
  if (state_ != State::enabled) return;

  state_ = State::closing;
  close_endpoints(turn);
  settings_.writer_qos = std::exchange(writer_, nullptr)->qos();
  settings_.reader_qos = std::exchange(reader_, nullptr)->qos();
  state_ = State::closed;
}

void EntityCore::abandon() {
  {
    const auto lock = node_.lock();
    is_abandoned_ = true;
    for (const EntityPointer& companion : companions_) companion->is_abandoned_ = true;
  }
  close();
}

bool EntityCore::is_enabled() const {
  const auto lock = node_.lock();
  return state_ == State::enabled && !node_.is_closed();
}

void EntityCore::require_enabled() const {
  if (node_.is_closed()) throw dds::core::AlreadyClosedError{"the participant of " + title() + " is closed"};
  if (state_ == State::enabled) return;
  if (state_ == State::disabled)
    throw dds::core::NotEnabledError{title() + " is disabled; call enable() on it or its group"};
  throw dds::core::AlreadyClosedError{
      title() + (is_abandoned_ ? " was destroyed" : " is closed; enable() opens it again")};
}

EntitySettings EntityCore::settings() const {
  const auto lock = node_.lock();
  EntitySettings current = settings_;
  current.has_writer_qos = current.has_reader_qos = true;
  if (writer_ != nullptr) current.writer_qos = writer_->qos();
  if (reader_ != nullptr) current.reader_qos = reader_->qos();
  return current;
}

EntityCore& EntityCore::part_with(const TypeSupport& (EntityCore::*type)() const,
                                  std::string_view type_name) {
  if (type_name.empty() || (this->*type)().name == type_name) return *this;
  for (const EntityPointer& companion : companions_) {
    if (((*companion).*type)().name == type_name) return *companion;
  }
  throw dds::core::InvalidArgumentError{fmt::format("{} has no such endpoint of type {}; ask for {}", title(),
                                                    type_name, (this->*type)().name)};
}

// A generated Client or Service has its own form of a request and a reply, but whoever asks for the endpoint
// has the structs.
static std::shared_ptr<EndpointCore> typed(std::shared_ptr<EndpointCore> endpoint, const TypeSupport* type) {
  if (endpoint != nullptr && type != nullptr) endpoint->take_values_as(*type);
  return endpoint;
}

std::shared_ptr<EndpointCore> writer_of(EntityCore& entity, const TypeSupport* type) {
  const auto lock = entity.node().lock();
  if (entity.node().is_closed()) return nullptr;
  return typed(entity.part_with(&EntityCore::written_type, type != nullptr ? type->name : "").writer_, type);
}

std::shared_ptr<EndpointCore> reader_of(EntityCore& entity, const TypeSupport* type) {
  const auto lock = entity.node().lock();
  if (entity.node().is_closed()) return nullptr;
  return typed(entity.part_with(&EntityCore::read_type, type != nullptr ? type->name : "").reader_, type);
}

std::shared_ptr<ReaderCore> EntityCore::reader() const {
  const auto lock = node_.lock();
  require_enabled();
  return reader_;
}

bool EntityCore::receive_nondata_samples(bool enable) {
  const auto lock = node_.lock();
  if (reader_ != nullptr) reader_->receive_nondata_samples(enable);
  return std::exchange(wants_nondata_, enable);
}

rtps::Change EntityCore::prepare(const void* value) const {
  return WriterCore::prepare(value, written_type(), representation_, node_.limits());
}

}  // namespace wirecall::detail
