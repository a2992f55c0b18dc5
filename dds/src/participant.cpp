#include <wirecall/dds/detail/checks.hpp>
#include <wirecall/dds/detail/endpoint_core.hpp>
#include <wirecall/dds/errors.hpp>

#include "start.hpp"

namespace wirecall {
using detail::Access;

void detail::throw_null_reference() {
  throw dds::core::NullReferenceError{
      "this handle is null or was moved from; use one that refers to an entity"};
}

DomainParticipant::DomainParticipant(const ParticipantSettings& settings)
    : DomainParticipant{
          detail::start_on_udp(settings, [](const auto& udp) { return transport::open_udp(udp); })} {}

DomainParticipant DomainParticipant::shared() {
  static std::mutex mutex;
  static std::weak_ptr<detail::Node> current;
  const std::scoped_lock lock{mutex};
  auto node = current.lock();
  const auto was_closed = [&] {
    const auto held = node->lock();
    return node->is_closed();
  };
  if (node == nullptr || was_closed()) current = node = Access::core(DomainParticipant{});
  return Access::handle<DomainParticipant>(node);
}

std::uint32_t DomainParticipant::domain() const { return core().domain(); }

Counters DomainParticipant::counters() const {
  const auto lock = core().lock();
  return core().context().counters;
}

void DomainParticipant::close() { core().close(); }

Publisher::Publisher(const DomainParticipant& participant, const PublisherQos& qos)
    : Handle{std::make_shared<detail::Partitions>(participant, qos.partitions)} {}

DomainParticipant Publisher::participant() const { return core().participant(); }
PublisherQos Publisher::qos() const { return {core().names()}; }
void Publisher::set_qos(const PublisherQos& qos) { core().rename(qos.partitions); }

Subscriber::Subscriber(const DomainParticipant& participant, const SubscriberQos& qos)
    : Handle{std::make_shared<detail::Partitions>(participant, qos.partitions)} {}

DomainParticipant Subscriber::participant() const { return core().participant(); }
SubscriberQos Subscriber::qos() const { return {core().names()}; }
void Subscriber::set_qos(const SubscriberQos& qos) { core().rename(qos.partitions); }

}  // namespace wirecall
