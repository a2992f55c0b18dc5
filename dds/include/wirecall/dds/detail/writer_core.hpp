#pragma once

#include <wirecall/dds/detail/endpoint_core.hpp>
#include <wirecall/dds/sample.hpp>

namespace wirecall::detail {

/// Decides what each reader gets of a change that is written for all. It is called under the lock, when the
/// change is written and when a reader matches later.
class Tailor {
 public:
  virtual ~Tailor() = default;

  /// The change, another form of it, or null if the reader is not to get it.
  virtual rtps::SharedChange fit(const rtps::SharedChange& change, const discovery::EndpointData& reader) = 0;
  virtual void forget(const rtps::Guid& /*reader*/) {}
};

/// The writer behind a DataWriter, a Requester or a Replier.
class WriterCore final : public EndpointCore, rtps::Writer::Listener {
 public:
  WriterCore(Turn& turn, const Publisher& publisher, const Topic& topic, const DataWriterQos& qos,
             const TypeSupport& type);

  /// Serializes a value. It needs no lock, and should be called without.
  static rtps::Change prepare(const void* value, const TypeSupport& type, cdr::Representation representation,
                              const Limits& limits);

  cdr::Representation representation() const { return representation_; }
  /// A key is never sent as XML.
  cdr::Representation key_representation() const {
    return representation_ == cdr::Representation::xcdr1 ? representation_ : cdr::Representation::xcdr2;
  }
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
  void set_tailor(std::unique_ptr<Tailor> tailor) { tailor_ = std::move(tailor); }
  void assert_liveliness();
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
  rtps::SharedChange tailor(const rtps::Guid& reader, const rtps::SharedChange& change) override;
  void adopt(const DataWriterQos& qos);

  DataWriterQos qos_;
  cdr::Representation representation_;
  std::unique_ptr<Tailor> tailor_;
  std::optional<rtps::Writer> writer_;
};

}  // namespace wirecall::detail
