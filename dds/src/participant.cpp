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

void detail::throw_inherited() {
  throw dds::core::PreconditionNotMetError{
      "this handle was inherited through fork(), and its entity still belongs to the parent process; create "
      "the entity again in the child, or call fork() or daemon() before creating it"};
}

namespace {

struct SharedParticipant {
  transport::Birthplace birthplace;
  std::mutex mutex;
  std::weak_ptr<detail::Node> node;
};

// A child of fork() starts afresh, since a thread that it does not have may hold the mutex.
SharedParticipant& shared_participant() {
  static SharedParticipant* current = nullptr;
  const auto lock = transport::hold_off_fork();
  if (current == nullptr) current = new SharedParticipant;
  if (current->birthplace.is_inherited()) std::construct_at(current);
  return *current;
}

}  // namespace

DomainParticipant::DomainParticipant(const ParticipantSettings& settings)
    : DomainParticipant{
          detail::start_on_udp(settings, [](const auto& udp) { return transport::open_udp(udp); })} {}

DomainParticipant DomainParticipant::shared() {
  SharedParticipant& shared = shared_participant();
  const std::scoped_lock lock{shared.mutex};
  auto node = shared.node.lock();
  const auto was_closed = [&] {
    const auto held = node->lock();
    return node->is_closed();
  };
  if (node == nullptr || was_closed()) shared.node = node = Access::core(DomainParticipant{});
  return Access::handle<DomainParticipant>(node);
}

std::uint32_t DomainParticipant::domain() const { return core().domain(); }

Counters DomainParticipant::counters() const {
  const auto lock = core().lock();
  Counters counters = core().context().counters;
  counters.paths = core().router().paths();
  return counters;
}

void DomainParticipant::assert_liveliness() const {
  const detail::Turn turn{core()};
  core().require_open();
  core().discovery().assert_liveliness(core().now());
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
