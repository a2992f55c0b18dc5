#include <wirecall/dds/detail/checks.hpp>
#include <wirecall/dds/detail/endpoint_core.hpp>
#include <wirecall/dds/errors.hpp>
#include <wirecall/transport/detail/udp.hpp>

#include "environment.hpp"

namespace wirecall {
namespace {

using detail::Access;

DomainParticipant start_on_udp(const ParticipantSettings& from_code) {
  const ParticipantSettings settings = detail::with_environment(from_code);
  detail::check(settings);
  try {
    return detail::Node::start(
        settings, transport::open_udp({.domain = settings.domain.value_or(0),
                                       .interfaces = settings.interfaces.value_or(std::vector<std::string>{}),
                                       .peers = settings.peers.value_or(std::vector<std::string>{}),
                                       .multicast = settings.multicast,
                                       .probed_participants = settings.limits.max_probed_participants}));
  } catch (const transport::SettingError& error) {
    const char* const name =
        error.setting == transport::SettingError::Setting::interfaces
            ? (from_code.interfaces ? "ParticipantSettings::interfaces" : "WIRECALL_INTERFACES")
            : (from_code.peers ? "ParticipantSettings::peers" : "WIRECALL_PEERS");
    throw dds::core::InvalidArgumentError{std::string{name} + ": " + error.what()};
  } catch (const std::system_error& error) {
    throw dds::core::Error{std::string{"the participant cannot start: "} + error.what()};
  }
}

}  // namespace

void detail::throw_null_reference() {
  throw dds::core::NullReferenceError{
      "this handle is null or was moved from; use one that refers to an entity"};
}

DomainParticipant::DomainParticipant(const ParticipantSettings& settings)
    : DomainParticipant{start_on_udp(settings)} {}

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
