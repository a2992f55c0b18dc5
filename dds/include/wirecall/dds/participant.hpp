#pragma once

#include <wirecall/dds/detail/handle.hpp>
#include <wirecall/dds/qos.hpp>
#include <wirecall/dds/settings.hpp>
#include <wirecall/rtps/counters.hpp>

// These and all other entities are reference types: a copy refers to the same entity, which closes with its
// last handle. Any thread may call them.
namespace wirecall {

namespace detail {
class Node;
class Partitions;
}  // namespace detail

/// A member of a domain, with its sockets and one background thread. Its entities keep it open.
class DomainParticipant : public detail::Handle<detail::Node> {
 public:
  /// Throws `dds::core::InvalidArgumentError`, naming the setting or the variable, if one is wrong.
  explicit DomainParticipant(const ParticipantSettings& settings = {});
  explicit DomainParticipant(std::nullptr_t) {}

  /// The participant of entities that were given none, set up from the environment. It lives while any uses
  /// it.
  static DomainParticipant shared();

  std::uint32_t domain() const;
  Counters counters() const;

  /// Keeps alive its writers that have `Liveliness::manual_by_participant`, as any write does.
  void assert_liveliness() const;

  /// Waits up to `Limits::max_linger` for what was written, says goodbye, and wakes every waiting thread. Its
  /// entities throw `dds::core::AlreadyClosedError` from then on.
  void close();
};

/// Gives partitions to the writers made with it.
class Publisher : public detail::Handle<detail::Partitions> {
 public:
  /// Converts, so that a participant can stand where a publisher with the default QoS is wanted.
  Publisher(const DomainParticipant& participant, const PublisherQos& qos = {});
  explicit Publisher(std::nullptr_t) {}

  DomainParticipant participant() const;
  PublisherQos qos() const;
  void set_qos(const PublisherQos& qos);
};

/// Gives partitions to the readers made with it.
class Subscriber : public detail::Handle<detail::Partitions> {
 public:
  /// Converts, so that a participant can stand where a subscriber with the default QoS is wanted.
  Subscriber(const DomainParticipant& participant, const SubscriberQos& qos = {});
  explicit Subscriber(std::nullptr_t) {}

  DomainParticipant participant() const;
  SubscriberQos qos() const;
  void set_qos(const SubscriberQos& qos);
};

}  // namespace wirecall
