// The handles of writers and readers.

#include <wirecall/dds/detail/identity.hpp>
#include <wirecall/dds/detail/reader_core.hpp>
#include <wirecall/dds/detail/untyped.hpp>
#include <wirecall/dds/detail/writer_core.hpp>

#include "topic_tailor.hpp"

namespace dds {

std::string to_string(const GUID_t& guid) { return to_string(wirecall::detail::to_rtps(guid)); }

std::string to_string(const SampleIdentity& identity) {
  return to_string(identity.writer_guid) + "#" +
         std::to_string(wirecall::detail::to_rtps(identity).sequence_number.value);
}

}  // namespace dds

namespace wirecall {

dds::GUID_t Endpoint::guid() const { return detail::to_dds(core().guid()); }
Topic Endpoint::topic() const { return core().topic(); }

std::vector<Match> Endpoint::matches() const {
  const auto lock = core().node().lock();
  core().require_open();
  std::vector<Match> result;
  for (const auto& [guid, data] : core().matches())
    result.push_back(
        {detail::to_dds(guid), data->user_data, core().node().clock() < core().alive_until(*data)});
  return result;
}

std::map<dds::GUID_t, Mismatch> Endpoint::mismatches() const {
  const auto lock = core().node().lock();
  core().require_open();
  std::map<dds::GUID_t, Mismatch> result;
  for (const auto& [guid, mismatch] : core().mismatches()) result.emplace(detail::to_dds(guid), mismatch);
  return result;
}

bool Endpoint::wait_for_matches(std::size_t count, Duration max_wait) const {
  const detail::EndpointCore& endpoint = core();
  detail::Turn turn{endpoint.node()};
  const bool found = turn.wait(turn.deadline_after(max_wait), [&] {
    const auto is_proven = [&](const auto& match) { return endpoint.is_proven(match.first); };
    return !endpoint.is_open() ||
           std::cmp_greater_equal(std::ranges::count_if(endpoint.matches(), is_proven), count);
  });
  endpoint.require_open();
  return found;
}

std::uint64_t Endpoint::missed_deadlines() const {
  const auto lock = core().node().lock();
  core().require_open();
  return core().deadlines().missed(core().node().clock());
}

void Endpoint::close() {
  {
    const auto lock = core().node().lock();
    core().require_unowned("close", "close that instead");
  }
  core().close();
}

namespace detail {
namespace {

std::shared_ptr<EndpointCore> open_writer(const Publisher& publisher, const Topic& topic,
                                          const DataWriterQos& qos, const TypeSupport& type) {
  Turn turn{*Access::core(publisher.participant())};
  const auto core = std::make_shared<WriterCore>(turn, publisher, topic, qos, type);
  core->set_tailor(std::make_unique<TopicTailor>(*core));
  core->open(turn, {});
  if (qos.durability > Durability::transient_local) {
    core->node().context().log.warning(
        "the writer of topic " + rtps::quote(topic.name) +
        " is transient or persistent, but wirecall keeps its samples only in memory and until it closes; if "
        "they must last longer, run a service that stores them");
  }
  return keep_open(core);
}

std::shared_ptr<EndpointCore> open_reader(const Subscriber& subscriber, const Topic& topic,
                                          const DataReaderQos& qos, const TypeSupport& type) {
  Node& node = *Access::core(subscriber.participant());
  auto content = compile(qos.content_filter, type, node.limits().decoding);
  Turn turn{node};
  const auto core = std::make_shared<ReaderCore>(turn, subscriber, topic, qos, type);
  core->filter_by(std::move(content));
  core->open(turn, {});
  return keep_open(core);
}

// Each handle was made with its own kind of core.
WriterCore& as_writer(EndpointCore& core) { return static_cast<WriterCore&>(core); }
ReaderCore& as_reader(EndpointCore& core) { return static_cast<ReaderCore&>(core); }

}  // namespace

UntypedWriter::UntypedWriter(const Publisher& publisher, const Topic& topic, const DataWriterQos& qos,
                             const TypeSupport& type)
    : Endpoint{open_writer(publisher, topic, qos, type)} {}

DataWriterQos UntypedWriter::qos() const {
  const auto lock = core().node().lock();
  return as_writer(core()).qos();
}

void UntypedWriter::set_qos(const DataWriterQos& qos) { as_writer(core()).set_qos(qos); }

dds::SampleIdentity UntypedWriter::write_untyped(const void* value) { return as_writer(core()).write(value); }

void UntypedWriter::retire(const void* key, dds::InstanceState state) {
  as_writer(core()).retire(key, state);
}

bool UntypedWriter::wait_for_acknowledgments(Duration max_wait) {
  WriterCore& writer = as_writer(core());
  Turn turn{writer.node()};
  writer.require_open();
  writer.protocol().solicit_acknowledgements();
  const bool acknowledged = turn.wait(turn.deadline_after(max_wait), [&] {
    return !writer.is_open() || writer.protocol().is_acknowledged();
  });
  writer.require_open();
  return acknowledged;
}

void UntypedWriter::assert_liveliness() {
  const Turn turn{core().node()};
  core().require_open();
  as_writer(core()).assert_liveliness();
}

UntypedReader::UntypedReader(const Subscriber& subscriber, const Topic& topic, const DataReaderQos& qos,
                             const TypeSupport& type)
    : Endpoint{open_reader(subscriber, topic, qos, type)} {}

DataReaderQos UntypedReader::qos() const {
  const auto lock = core().node().lock();
  return as_reader(core()).qos();
}

void UntypedReader::set_qos(const DataReaderQos& qos) {
  as_reader(core()).set_qos(qos, compile(qos.content_filter, core().type(), core().node().limits().decoding));
}

bool UntypedReader::wait_for_data(Duration max_wait) {
  return as_reader(core()).wait({Selection::Access::read_unread}, 1, max_wait);
}

bool UntypedReader::fetch(Selection& selection, void* value, dds::SampleInfo& info) {
  return as_reader(core()).fetch(selection, Duration::zero(), value, info);
}

bool UntypedReader::receive_nondata_samples(bool enable) {
  const auto lock = core().node().lock();
  return as_reader(core()).receive_nondata_samples(enable);
}

void UntypedReader::on_data_available(std::function<void()> listener) {
  Listener shared;
  if (listener) {
    shared = std::make_shared<const std::function<bool()>>([call = std::move(listener)] {
      call();
      return false;
    });
  }
  Listener earlier;
  Turn turn{core().node()};
  core().require_open();
  core().require_unowned("set a listener on", "give the listener in its params");
  earlier = as_reader(core()).set_listener(turn, shared);
}

}  // namespace detail
}  // namespace wirecall
