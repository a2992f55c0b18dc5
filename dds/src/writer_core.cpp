#include <fmt/core.h>

#include <wirecall/dds/detail/checks.hpp>
#include <wirecall/dds/detail/identity.hpp>
#include <wirecall/dds/detail/writer_core.hpp>
#include <wirecall/dds/errors.hpp>

namespace wirecall::detail {

WriterCore::WriterCore(Turn& turn, const Publisher& publisher, const Topic& topic, const DataWriterQos& qos,
                       const TypeSupport& type)
    : EndpointCore{turn, Access::core(publisher), topic, type,
                   type.is_keyed ? rtps::EntityKind::keyed_writer : rtps::EntityKind::keyless_writer},
      representation_{qos.representation.value_or(type.default_representation)} {
  adopt(qos);
  check_representation(representation_, type);
  data_.representations = {static_cast<std::int16_t>(representation_)};
  deadlines_ = {qos.deadline, node().limits().max_instances};
}

void WriterCore::adopt(const DataWriterQos& qos) {
  check(qos, node().limits());
  qos_ = qos;
  data_.reliability = qos.reliability;
  data_.durability = qos.durability;
  data_.max_blocking_time = qos.max_blocking_time;
  data_.liveliness = qos.liveliness;
  data_.liveliness_lease = qos.liveliness_lease;
  data_.lifespan = qos.lifespan;
  data_.deadline = qos.deadline;
  data_.ownership = qos.ownership;
  data_.ownership_strength = qos.ownership_strength;
  data_.user_data = qos.user_data;
}

void WriterCore::set_qos(const DataWriterQos& qos) {
  const Turn turn{node()};
  require_open();
  check_change(qos_, qos);
  adopt(qos);
  announce();
}

void WriterCore::create_protocol_endpoint() {
  const rtps::Writer::Options options{qos_.durability != Durability::volatile_, qos_.history.depth};
  writer_.emplace(node().router(), guid().entity, options, static_cast<rtps::Writer::Listener*>(this));
  node().writers.insert(this);
}

rtps::Change WriterCore::prepare(const void* value, const TypeSupport& type,
                                 cdr::Representation representation, const Limits& limits) {
  rtps::Change change;
  try {
    change.payload = type.encode(value, representation);
    if (type.is_keyed) change.instance = type.instance_of(value);
  } catch (const cdr::EncodeError& error) {
    throw dds::core::InvalidArgumentError{error.what()};
  }
  if (change.payload.size() > limits.max_sample_size) {
    throw dds::core::OutOfResourcesError{fmt::format(
        "a {} of {} bytes was not sent; send less, or raise Limits::max_sample_size, now {}, at both ends",
        type.name, change.payload.size(), limits.max_sample_size)};
  }
  return change;
}

void WriterCore::await_room(Turn& turn, transport::Condition has_room, Duration max_wait) {
  max_wait = std::min(max_wait, qos_.max_blocking_time);
  const bool found = turn.wait(turn.deadline_after(max_wait), [&] { return !is_open() || has_room(); });
  require_open();
  if (found) return;
  throw dds::core::TimeoutError{fmt::format(
      "not sent: the history of topic {} stayed full for {}, since the other side is absent or takes too "
      "little; "
      "slow down, or raise max_blocking_time, Limits::max_history_samples or Limits::max_history_bytes",
      rtps::quote(data_.topic_name), rtps::to_string(max_wait))};
}

void WriterCore::stamp(rtps::Change& change) {
  change.identity = writer_->next_identity();
  change.timestamp = node().timestamp();
  change.expiry = rtps::after(node().now(), qos_.lifespan);
  node().discovery().assert_liveliness(node().now());
}

void WriterCore::assert_liveliness() {
  node().discovery().assert_liveliness(node().now());
  if (qos_.liveliness == Liveliness::manual_by_topic) writer_->assert_liveliness();
}

dds::SampleIdentity WriterCore::write(const void* value) {
  return send(prepare(value, type(), representation_, node().limits()));
}

void WriterCore::retire(const void* key, dds::InstanceState state) try {
  if (!type().is_keyed) {
    throw dds::core::PreconditionNotMetError{
        fmt::format("{} has no key, and so no instances; mark a member with @key", type().name)};
  }
  rtps::Change change{.instance = type().instance_of(key),
                      .payload = type().encode_key(key, key_representation(), cdr::detail::KeyForm::usual)};
  change.qos = {.key_hash = change.instance,
                .status = state == dds::InstanceState::disposed ? rtps::InlineQos::disposed
                                                                : rtps::InlineQos::unregistered};
  send(std::move(change));
} catch (const cdr::EncodeError& error) {
  throw dds::core::InvalidArgumentError{error.what()};
}

dds::SampleIdentity WriterCore::send(rtps::Change change) {
  Turn turn{node()};
  require_unowned("write to", "use send_request or send_reply");
  await_room(turn, [&] {
    writer_->drop_expired(node().now());
    return writer_->has_room(change, node().now());
  });
  if (change.qos.status != 0 && qos_.autodispose_unregistered_instances)
    change.qos.status |= rtps::InlineQos::disposed;
  stamp(change);
  const dds::SampleIdentity identity = to_dds(change.identity);
  deadlines_.note(change.instance, change.qos.status, node().now());
  writer_->write(std::move(change), node().now());
  return identity;
}

rtps::SharedChange WriterCore::tailor(const rtps::Guid& reader, const rtps::SharedChange& change) {
  return tailor_ != nullptr ? tailor_->fit(change, *matches().at(reader)) : change;
}

void WriterCore::detach(const rtps::Guid& other, bool /*may_return*/) {
  if (owner_ != nullptr) owner_->on_losing_reader(other);
  if (tailor_ != nullptr) tailor_->forget(other);
  writer_->unmatch(other);
}

void WriterCore::on_reader_answered(bool was_in_doubt) {
  if (owner_ != nullptr) owner_->on_reader_answered(was_in_doubt);
}

// The wait for a silent reader counts from its silence, so closing many writers takes no longer than one.
bool WriterCore::is_drained() const {
  return !is_open() || (writer_->is_acknowledged(node().limits().max_linger, node().now()) &&
                        (owner_ == nullptr || !owner_->has_unwritten()));
}

void WriterCore::close() {
  Turn turn{node()};
  close(turn);
}

void WriterCore::close(Turn& turn) {
  linger(turn);
  shut();
}

void WriterCore::linger(Turn& turn) {
  if (!is_open_) return;
  writer_->solicit_acknowledgements();
  turn.wait(turn.deadline_after(node().limits().max_linger), [&] { return is_drained(); });
}

void WriterCore::shut() {
  if (!is_open_) return;  // another thread was quicker
  withdraw();
  node().writers.erase(this);
  writer_.reset();
}

}  // namespace wirecall::detail
