#pragma once

#include <wirecall/dds/detail/reader_core.hpp>
#include <wirecall/dds/detail/writer_core.hpp>
#include <wirecall/rpc/detail/service_types.hpp>
#include <wirecall/rpc/detail/untyped.hpp>

#include "dialect.hpp"

namespace wirecall::detail {

class ServerCore;

/// What a requester and a replier have in common: their settings, and a writer and a reader that exist while
/// the entity is enabled.
class EntityCore : public EndpointOwner {
 public:
  /// Makes the entity known to its group and enables it, as its settings say. Returns the application's
  /// pointer.
  static EntityPointer launch(const EntityPointer& entity, Dispatch dispatch);

  /// Gives it, before its launch, the entity of a base interface, which is enabled and closed with it.
  void add_companion(EntityPointer companion) { companions_.push_back(std::move(companion)); }
  const std::vector<EntityPointer>& companions() const { return companions_; }

  void enable();
  virtual void close();
  /// Closes it for good: the application has let go of it, though a listener may have kept a copy.
  void abandon();
  bool is_enabled() const;

  Node& node() const { return node_; }
  const std::string& service_name() const { return settings_.service_name; }
  Duration timeout() const { return settings_.timeout; }
  EntitySettings settings() const;
  const ServiceTypes& types() const { return types_; }
  /// Announces a replier anew, with the aliases and interfaces of these.
  void amend(const EntitySettings& settings);
  /// The server whose threads run it, if there is one.
  virtual const ServerCore* server() const { return nullptr; }

  friend std::shared_ptr<EndpointCore> writer_of(EntityCore& entity, const TypeSupport* type);
  friend std::shared_ptr<EndpointCore> reader_of(EntityCore& entity, const TypeSupport* type);
  /// Throws unless the entity is enabled.
  std::shared_ptr<ReaderCore> reader() const;
  bool receive_nondata_samples(bool enable);

 protected:
  enum class Role { requester, replier };

  EntityCore(Role role, const EntitySettings& settings, const ServiceTypes& types,
             const generated::Interface& interface);

  /// Serializes a value for the writer, without the lock.
  rtps::Change prepare(const void* value) const;

  // These need the lock.
  void require_enabled() const;
  bool is_abandoned() const { return is_abandoned_; }
  const Dialect& dialect_for(const EndpointCore& own, const rtps::Guid& other) const {
    return dialect_.with(own, other, node_.router());
  }
  /// The service as messages name it.
  std::string quoted_name() const;
  /// "the requester of 'name'".
  std::string title() const;
  /// Closes the writer and the reader, in the order that loses least.
  virtual void close_endpoints(Turn& turn) = 0;
  /// The first step of closing. A requester ends its calls, and a replier tells its running handlers to stop.
  /// It takes the lock.
  virtual void stop_calls() {}
  /// The writer and the reader have just been announced.
  virtual void on_enabled() {}
  bool is_open() const { return state_ == State::enabled && !node_.is_closed(); }
  /// Announces a replier's state if that has changed. A timer may call it.
  void announce(discovery::ServiceNote::State state);

  EntitySettings settings_;
  const ServiceTypes types_;
  /// Keeps what that refers to.
  const std::array<SharedSupport, 2> shared_types_;
  const Dialect& dialect_;
  cdr::Representation representation_;
  std::shared_ptr<WriterCore> writer_;
  std::shared_ptr<ReaderCore> reader_;

 private:
  enum class State { disabled, enabled, closing, closed };

  const TypeSupport& written_type() const { return role_ == Role::requester ? types_.request : types_.reply; }
  const TypeSupport& read_type() const { return role_ == Role::requester ? types_.reply : types_.request; }
  EntityCore& part_with(const TypeSupport& (EntityCore::*type)() const, std::string_view type_name);
  void enable_alone();
  void close_alone();
  bool group_is_enabled() const;
  void open_endpoints(Turn& turn);
  discovery::ServiceNote service_note() const;
  void on_listener_failure();

  Role role_;
  std::string_view interface_name_;
  std::vector<EntityPointer> companions_;
  Node& node_;
  Topic request_topic_;
  Topic reply_topic_;
  State state_ = State::disabled;
  discovery::ServiceNote::State announced_state_ = discovery::ServiceNote::State::serving;
  Listener listener_;
  bool wants_nondata_ = false;
  bool is_abandoned_ = false;
};

}  // namespace wirecall::detail
