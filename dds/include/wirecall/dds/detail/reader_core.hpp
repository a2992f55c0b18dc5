#pragma once

#include <wirecall/dds/detail/endpoint_core.hpp>
#include <wirecall/dds/detail/instance_table.hpp>
#include <wirecall/dds/detail/payload_filter.hpp>
#include <wirecall/dds/detail/reader_history.hpp>
#include <wirecall/dds/detail/sample_filter.hpp>

namespace wirecall::detail {

/// The reader behind a DataReader, a Requester or a Replier.
class ReaderCore final : public EndpointCore, rtps::Reader::Listener, Node::Timer {
 public:
  ReaderCore(Turn& turn, const Subscriber& subscriber, const Topic& topic, const DataReaderQos& qos,
             const TypeSupport& type);

  static dds::SampleInfo info_of(const rtps::Change& change, const Labels& labels);

  /// Waits for `min_count` selected samples.
  bool wait(const Selection& selection, std::size_t min_count, Duration max_wait);

  /// Decodes the next selected sample into `value`, waiting up to `max_wait` for one. Samples that are not of
  /// the type are dropped and counted on the way, and may leave anything in `value`.
  bool fetch(Selection& selection, Duration max_wait, void* value, dds::SampleInfo& info);

  /// `content` is the content filter of that QoS.
  void set_qos(const DataReaderQos& qos, std::unique_ptr<const PayloadFilter> content);

  void close() override;
  /// The listener must have been removed.
  void close(Turn& turn);

  // These need the lock.
  const DataReaderQos& qos() const { return qos_; }
  bool is_proven(const rtps::Guid& other) const override { return reader_ && reader_->is_proven(other); }
  bool receive_nondata_samples(bool enable) { return std::exchange(wants_nondata_, enable); }
  void filter_by(std::unique_ptr<const PayloadFilter> content);
  /// Offers again the samples that were held.
  void resume();
  void count_undecodable(const rtps::Guid& writer, std::string_view why);

  /// Returns the earlier listener, which is to be destroyed outside the lock.
  detail::Listener set_listener(Turn& turn, detail::Listener listener);
  /// Makes the listener due if there are samples.
  void remind_listener();
  /// Makes it due in any case.
  void wake_listener();
  bool has_listener() const { return listener_ != nullptr; }
  /// After taking from it, `resume`.
  ReaderHistory& history() { return history_; }

 private:
  void create_protocol_endpoint() override;
  void attach(const rtps::RemoteEndpoint& other) override { reader_->match(other); }
  void detach(const rtps::Guid& other, bool may_return) override;
  void on_match_changed(const rtps::Guid& other) override;
  void on_writer_proven(const rtps::Guid& writer) override { on_match_changed(writer); }
  bool on_change(rtps::Change& change) override;
  void on_timeout(rtps::Instant now) override;

  /// Tells of the instances that had no other writer.
  void lose_instances_of(const rtps::Guid& writer);

  /// Delivers the value that came together with a dispose or an unregister. False if there is no room for it.
  bool split_off_value(rtps::Change& change);
  bool keep(rtps::Change& change, const Labels& labels);
  bool is_filtered_out(const rtps::Change& change) const;
  bool tracks_writers() const { return wants_nondata_ || !qos_.deadline.is_infinite(); }
  /// For a change whose instance is known, and that no filter stops.
  bool deliver(rtps::Change& change, const Labels& labels, cdr::Buffer key);
  /// Finds the change's instance, and returns its key if the table needs that.
  cdr::Buffer identify(rtps::Change& change) const;
  bool add_to_history(rtps::Change& change, const Labels& labels);
  cdr::DecodeError decode(ReceivedSample& sample, void* value) const;
  bool await(Turn& turn, const Selection& selection, std::size_t min_count, rtps::Instant deadline);
  void adopt(const DataReaderQos& qos);

  DataReaderQos qos_;
  ReaderHistory history_;
  InstanceTable instances_;
  /// Null unless a policy needs it.
  std::unique_ptr<SampleFilter> filter_;
  /// Null without a content filter.
  std::unique_ptr<const PayloadFilter> content_;
  std::optional<rtps::Reader> reader_;
  detail::Listener listener_;
  rtps::FaultCounts undecodable_;
  bool wants_nondata_ = false;
  /// Whether any writer has ever announced a lifespan, which spares the rest a look-up for each sample.
  bool minds_lifespans_ = false;
};

}  // namespace wirecall::detail
