#pragma once

#include <wirecall/dds/detail/endpoint_core.hpp>
#include <wirecall/dds/sample.hpp>

namespace wirecall::detail {

/// The writer behind a DataWriter, a Requester or a Replier.
class WriterCore final : public EndpointCore, rtps::Writer::Listener {
 public:
  WriterCore(Turn& turn, const Publisher& publisher, const Topic& topic, const DataWriterQos& qos,
             const TypeSupport& type);

  /// Serializes a value. It needs no lock, and should be called without.
  static rtps::Change prepare(const void* value, const TypeSupport& type, cdr::Representation representation,
                              const Limits& limits);

  cdr::Representation representation() const { return representation_; }
  dds::SampleIdentity write(const void* value);
  /// Writes a change that has its payload and its instance.
  dds::SampleIdentity send(rtps::Change change);
  void retire(const void* key, dds::InstanceState state);
  void set_qos(const DataWriterQos& qos);

  void close() override;
  /// May wait, and so let other threads have their turns.
  void close(Turn& turn);
  /// The two halves of that: the wait for acknowledgements, and the end.
  void linger(Turn& turn);
  void shut();

  // These need the lock.
  const DataWriterQos& qos() const { return qos_; }
  /// Says whether a reader is to get a change. It is asked when the change is written, and when a reader
  /// matches later.
  using Selector = bool (*)(const discovery::EndpointData& reader, const rtps::Change& change);
  void select_readers(Selector selector) { selector_ = selector; }
  rtps::Writer& protocol() { return *writer_; }
  bool is_proven(const rtps::Guid& other) const override { return writer_ && writer_->is_proven(other); }

  /// Waits until `has_room`, for `max_blocking_time` or `max_wait`. Throws if it does not come, or the writer
  /// is closed.
  void await_room(Turn& turn, transport::Condition has_room, Duration max_wait = Duration::infinite());
  /// Gives the change its identity, its timestamp and the end of its lifespan.
  void stamp(rtps::Change& change);

  /// Whether closing has nothing to wait for.
  bool is_drained() const;

 private:
  void create_protocol_endpoint() override;
  void attach(const rtps::RemoteEndpoint& other) override { writer_->match(other); }
  void detach(const rtps::Guid& other, bool may_return) override;
  void on_reader_proven(const rtps::Guid& reader) override { on_match_changed(reader); }
  void on_reader_answered(bool was_in_doubt) override;
  bool is_for(const rtps::Guid& reader, const rtps::Change& change) const override;
  void adopt(const DataWriterQos& qos);

  DataWriterQos qos_;
  cdr::Representation representation_;
  Selector selector_ = nullptr;
  std::optional<rtps::Writer> writer_;
};

}  // namespace wirecall::detail
