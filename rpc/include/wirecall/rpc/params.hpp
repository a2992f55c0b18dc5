#pragma once

#include <optional>
#include <string>
#include <vector>

#include <wirecall/dds/participant.hpp>
#include <wirecall/rpc/call_options.hpp>
#include <wirecall/rpc/listeners.hpp>
#include <wirecall/rpc/service_group.hpp>
#include <wirecall/xtypes/mapping.hpp>

namespace wirecall {

namespace detail {

struct EntitySettings {
  DomainParticipant participant{nullptr};
  Publisher publisher{nullptr};
  Subscriber subscriber{nullptr};
  ServiceGroup group{nullptr};
  std::string service_name;
  std::string instance_name;
  std::string request_topic_name;
  std::string reply_topic_name;
  std::vector<std::string> request_topic_aliases;
  std::vector<std::string> reply_topic_aliases;
  DataWriterQos writer_qos;
  DataReaderQos reader_qos;
  /// Whether those were given, and so win over an interface's profile.
  bool has_writer_qos = false;
  bool has_reader_qos = false;
  std::optional<Mapping> mapping;
  bool enabled = true;
  bool base_endpoints = false;
  Duration timeout = std::chrono::seconds{30};
  Balancing balancing = Balancing::least_outstanding;
  dds::rpc::ListenerBase* simple_listener = nullptr;
  dds::rpc::ListenerBase* listener = nullptr;
  /// What a service announces of itself.
  std::vector<std::string> interfaces;
  std::vector<std::string> feeds;
  std::string idempotent_operations;
  /// The requester matches any type, and each of its calls has a `vet`.
  bool checks_types = false;
};

/// The named parameters that requesters and repliers share. Each has a setter, which can be chained, and a
/// getter.
template <class Self>
class EntityParams {
 public:
  /// Default: the publisher's or the subscriber's, else `DomainParticipant::shared()`.
  Self& domain_participant(DomainParticipant value) { return set(settings_.participant, std::move(value)); }
  const DomainParticipant& domain_participant() const { return settings_.participant; }

  /// For partitions.
  Self& publisher(Publisher value) { return set(settings_.publisher, std::move(value)); }
  const Publisher& publisher() const { return settings_.publisher; }
  Self& subscriber(Subscriber value) { return set(settings_.subscriber, std::move(value)); }
  const Subscriber& subscriber() const { return settings_.subscriber; }

  /// The topics are this name with `_Request` and `_Reply` (DDS-RPC 7.4.1). With a first slash it is a name
  /// of the `Directory`, and no interface's name goes before it. Default: the group's, else "Service".
  Self& service_name(std::string value) { return set(settings_.service_name, std::move(value)); }
  const std::string& service_name() const { return settings_.service_name; }

  /// A replier's own name, or the instance that a requester starts out bound to.
  Self& instance_name(std::string value) { return set(settings_.instance_name, std::move(value)); }
  const std::string& instance_name() const { return settings_.instance_name; }

  /// The whole topic name, in place of the one made from the service name.
  Self& request_topic_name(std::string value) { return set(settings_.request_topic_name, std::move(value)); }
  const std::string& request_topic_name() const { return settings_.request_topic_name; }
  Self& reply_topic_name(std::string value) { return set(settings_.reply_topic_name, std::move(value)); }
  const std::string& reply_topic_name() const { return settings_.reply_topic_name; }

  /// Other topics to match, whatever their types are called (DDS-RPC 7.4.3).
  Self& request_topic_aliases(std::vector<std::string> value) {
    return set(settings_.request_topic_aliases, std::move(value));
  }
  const std::vector<std::string>& request_topic_aliases() const { return settings_.request_topic_aliases; }
  Self& reply_topic_aliases(std::vector<std::string> value) {
    return set(settings_.reply_topic_aliases, std::move(value));
  }
  const std::vector<std::string>& reply_topic_aliases() const { return settings_.reply_topic_aliases; }

  /// Both must be reliable and volatile.
  Self& datawriter_qos(DataWriterQos value) {
    settings_.has_writer_qos = true;
    return set(settings_.writer_qos, std::move(value));
  }
  const DataWriterQos& datawriter_qos() const { return settings_.writer_qos; }
  Self& datareader_qos(DataReaderQos value) {
    settings_.has_reader_qos = true;
    return set(settings_.reader_qos, std::move(value));
  }
  const DataReaderQos& datareader_qos() const { return settings_.reader_qos; }

  /// Default: the one that the types were generated for; else Basic if they begin with its headers; else
  /// Enhanced.
  Self& mapping(Mapping value) { return set(settings_.mapping, value); }
  const std::optional<Mapping>& mapping() const { return settings_.mapping; }

  Self& group(ServiceGroup value) { return set(settings_.group, std::move(value)); }
  const ServiceGroup& group() const { return settings_.group; }

  /// False creates the entity disabled, as a disabled group does.
  Self& enabled(bool value) { return set(settings_.enabled, value); }
  bool enabled() const { return settings_.enabled; }

 protected:
  template <class Field, class Value>
  Self& set(Field& field, Value&& value) {
    field = std::forward<Value>(value);
    return static_cast<Self&>(*this);
  }

  EntitySettings settings_;

 private:
  friend struct ParamsAccess;
};

/// What requesters and clients add to `EntityParams`.
template <class Self>
class CallerParams : public EntityParams<Self> {
 public:
  /// How long a call may take, the wait for its service included, and how long any other request may wait to
  /// be delivered. Default: 30 s.
  Self& timeout(Duration value) { return this->set(this->settings_.timeout, value); }
  Duration timeout() const { return this->settings_.timeout; }

  /// Default: `least_outstanding`.
  Self& balancing(Balancing value) { return this->set(this->settings_.balancing, value); }
  Balancing balancing() const { return this->settings_.balancing; }
};

struct ParamsAccess {
  template <class Params>
  static auto& settings(Params& params) {
    return params.settings_;
  }

  template <class Params>
  static Params params(EntitySettings settings) {
    Params result;
    result.settings_ = std::move(settings);
    return result;
  }
};

}  // namespace detail
}  // namespace wirecall

namespace dds::rpc {

/// See also `CallerParams`. At most one listener may be set.
class RequesterParams : public wirecall::detail::CallerParams<RequesterParams> {
 public:
  template <class TRep>
  RequesterParams& simple_requester_listener(SimpleRequesterListener<TRep>* listener) {
    return set(settings_.simple_listener, listener);
  }
  RequesterParams& simple_requester_listener(std::nullptr_t) {
    return set(settings_.simple_listener, nullptr);
  }
  ListenerBase* simple_requester_listener() const { return settings_.simple_listener; }

  template <class TReq, class TRep>
  RequesterParams& requester_listener(RequesterListener<TReq, TRep>* listener) {
    return set(settings_.listener, listener);
  }
  RequesterParams& requester_listener(std::nullptr_t) { return set(settings_.listener, nullptr); }
  ListenerBase* requester_listener() const { return settings_.listener; }
};

/// See also `EntityParams`. At most one listener may be set (DDS-RPC 7.9.2.2).
class ReplierParams : public wirecall::detail::EntityParams<ReplierParams> {
 public:
  template <class TReq, class TRep>
  ReplierParams& simple_replier_listener(SimpleReplierListener<TReq, TRep>* listener) {
    return set(settings_.simple_listener, listener);
  }
  ReplierParams& simple_replier_listener(std::nullptr_t) { return set(settings_.simple_listener, nullptr); }
  ListenerBase* simple_replier_listener() const { return settings_.simple_listener; }

  template <class TReq, class TRep>
  ReplierParams& replier_listener(ReplierListener<TReq, TRep>* listener) {
    return set(settings_.listener, listener);
  }
  ReplierParams& replier_listener(std::nullptr_t) { return set(settings_.listener, nullptr); }
  ListenerBase* replier_listener() const { return settings_.listener; }
};

}  // namespace dds::rpc
