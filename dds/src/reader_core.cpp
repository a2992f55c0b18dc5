#include <fmt/core.h>

#include <wirecall/dds/detail/checks.hpp>
#include <wirecall/dds/detail/identity.hpp>
#include <wirecall/dds/detail/reader_core.hpp>

namespace wirecall::detail {

ReaderCore::ReaderCore(Turn& turn, const Subscriber& subscriber, const Topic& topic, const DataReaderQos& qos,
                       const TypeSupport& type)
    : EndpointCore{turn, Access::core(subscriber), topic, type,
                   type.is_keyed ? rtps::EntityKind::keyed_reader : rtps::EntityKind::keyless_reader},
      history_{node().context(), qos.history.depth},
      instances_{node().limits().max_instances} {
  using enum cdr::Representation;
  adopt(qos);
  data_.type_consistency = qos.type_consistency;
  deadlines_ = {qos.deadline, node().limits().max_instances};
  if (qos.ownership == Ownership::exclusive || qos.minimum_separation != Duration::zero())
    filter_ = std::make_unique<SampleFilter>(*this, qos_);
  std::vector representations = qos.representations;
  for (const cdr::Representation it : {xcdr1, xcdr2, xml}) {
    if (qos.representations.empty() && type.representations.allows(it) && (it != xml || type.has_xml))
      representations.push_back(it);
  }
  data_.representations.clear();
  for (const cdr::Representation representation : representations) {
    check_representation(representation, type);
    const auto id = static_cast<std::int16_t>(representation);
    if (std::ranges::count(data_.representations, id) == 0) data_.representations.push_back(id);
  }
}

void ReaderCore::adopt(const DataReaderQos& qos) {
  check(qos, node().limits());
  qos_ = qos;
  data_.reliability = qos.reliability;
  data_.durability = qos.durability;
  data_.latency_budget = qos.latency_budget;
  data_.liveliness = qos.liveliness;
  data_.liveliness_lease = qos.liveliness_lease;
  data_.deadline = qos.deadline;
  data_.ownership = qos.ownership;
  data_.user_data = qos.user_data;
}

void ReaderCore::set_qos(const DataReaderQos& qos, std::unique_ptr<const PayloadFilter> content) {
  const Turn turn{node()};
  require_open();
  if (content != nullptr) require_unowned("set a content filter on", "filter in the handler");
  check_change(qos_, qos);
  adopt(qos);
  filter_by(std::move(content));
  announce();
}

void ReaderCore::filter_by(std::unique_ptr<const PayloadFilter> content) {
  content_ = std::move(content);
  data_.content_filter =
      content_ != nullptr ? content_->property(data_.topic_name) : discovery::ContentFilterProperty{};
}

void ReaderCore::create_protocol_endpoint() {
  reader_.emplace(node().router(), guid().entity, static_cast<rtps::Reader::Listener&>(*this),
                  rtps::Moment{node().now(), node().timestamp()});
  node().readers.emplace(guid(), this);
}

void ReaderCore::close() {
  detail::Listener earlier;
  Turn turn{node()};
  earlier = set_listener(turn, nullptr);
  close(turn);
}

void ReaderCore::close(Turn& turn) {
  if (!is_open_) return;
  // Spares the writers a wait for acknowledgements that would otherwise never come.
  reader_->acknowledge_now();
  turn.flush();
  withdraw();
  node().readers.erase(guid());
  node().set_timer(*this, rtps::never);
  filter_.reset();
  reader_.reset();
  history_.clear();
  instances_.clear();
}

Listener ReaderCore::set_listener(Turn& turn, detail::Listener listener) {
  if (listener != nullptr) node().start_listener_thread();
  detail::Listener earlier = std::exchange(listener_, std::move(listener));
  remind_listener();
  turn.cancel(earlier);
  return earlier;
}

void ReaderCore::remind_listener() {
  if (history_.count({}, 1, node().now()) != 0) wake_listener();
}

void ReaderCore::wake_listener() {
  if (listener_ != nullptr && is_open()) node().listeners().schedule(listener_);
}

void ReaderCore::detach(const rtps::Guid& other, bool may_return) {
  if (may_return) reader_->remember(other);
  reader_->unmatch(other);
  lose_instances_of(other);
  if (type().is_keyed || !matches().empty()) return;
  rtps::Change notice{.identity = {other}, .qos = {.status = rtps::InlineQos::unregistered}};
  deliver(notice, {notice.identity}, {});
}

void ReaderCore::lose_instances_of(const rtps::Guid& writer) {
  for (rtps::Change& notice : instances_.lose(writer))
    deliver(notice, {notice.identity}, std::move(notice.payload));
}

void ReaderCore::on_timeout(rtps::Instant now) {
  while (filter_ != nullptr && filter_->next_release() <= now) {
    if (auto held = filter_->release()) deliver(*held, {held->identity}, {});
  }
  if (filter_ != nullptr) node().wake_by(*this, filter_->next_release());
  for (const auto& [writer, data] : matches()) {
    const rtps::Instant end = alive_until(*data);
    if (end <= now) lose_instances_of(writer);
    node().wake_by(*this, end > now ? end
                                    : rtps::after(now, std::max<Duration>(data->liveliness_lease,
                                                                          std::chrono::milliseconds{10})));
  }
}

void ReaderCore::on_match_changed(const rtps::Guid& other) {
  const auto match = matches().find(other);
  minds_lifespans_ = minds_lifespans_ || (match != matches().end() && !match->second->lifespan.is_infinite());
  if (match != matches().end() && type().is_keyed) node().wake_by(*this, alive_until(*match->second));
  EndpointCore::on_match_changed(other);
}

// What is left of the change is an ordinary notice, so the value is not delivered again if that finds no
// room.
bool ReaderCore::split_off_value(rtps::Change& change) {
  const std::shared_ptr<void> value = type().make();
  // A payload that is not a value may still be a key.
  if (type().decode(change.payload.bytes(), value.get(), node().limits().decoding) ==
      cdr::DecodeError::none) {
    rtps::Change written = change;
    written.qos.status = 0;
    written.qos.status_has_value = false;
    if (!on_change(written)) return false;
    change.qos.key_hash = type().instance_of(value.get());
    change.payload = type().encode_key(value.get(), cdr::Representation::xcdr2, cdr::detail::KeyForm::flat);
  }
  change.qos.status_has_value = false;
  return true;
}

bool ReaderCore::on_change(rtps::Change& change) {
  if (change.qos.status_has_value && !split_off_value(change)) return false;
  Labels labels{change.identity, change.qos.related_identity.value_or(rtps::SampleIdentity{})};
  if (change.qos.status != 0) return (!tracks_writers() && filter_ == nullptr) || keep(change, labels);
  if (owner_ == nullptr) return keep(change, labels);

  const EndpointOwner::Admission admission = owner_->admit(change, labels);
  return admission == EndpointOwner::Admission::keep ? keep(change, labels)
                                                     : admission == EndpointOwner::Admission::done;
}

dds::SampleInfo ReaderCore::info_of(const rtps::Change& change, const Labels& labels) {
  constexpr auto highest_code = static_cast<std::uint32_t>(dds::rpc::REMOTE_EX_UNKNOWN_EXCEPTION);
  dds::SampleInfo info{
      .valid_data = change.qos.status == 0 && labels.remote_exception == 0,
      .identity = to_dds(labels.identity),
      .related_identity = to_dds(labels.related_identity),
      .remote_exception = dds::rpc::RemoteExceptionCode_t{std::min(labels.remote_exception, highest_code)},
      .source_timestamp =
          std::chrono::time_point_cast<std::chrono::system_clock::duration>(change.timestamp)};
  if (change.qos.status != 0) {
    const bool disposed = (change.qos.status & rtps::InlineQos::disposed) != 0;
    info.instance_state = disposed ? dds::InstanceState::disposed : dds::InstanceState::no_writers;
    info.instance = change.instance;
  }
  return info;
}

// By the decoded key where there is one, since stacks disagree on some key hashes.
cdr::Buffer ReaderCore::identify(rtps::Change& change) const {
  const std::shared_ptr<void> value = type().make();
  const cdr::Bytes payload = change.payload.bytes();
  const cdr::DecodeLimits& limits = node().limits().decoding;
  const auto likely_form = [&] {
    const bool is_flat = node().router().quirks_of(change.identity.writer.prefix).has_flat_keys;
    return is_flat ? cdr::detail::KeyForm::flat : cdr::detail::KeyForm::usual;
  };
  const bool has_key = change.qos.status != 0
                           ? type().read_key(payload, change.qos.key_hash, value.get(), limits, likely_form())
                           : type().decode(payload, value.get(), limits) == cdr::DecodeError::none;
  change.instance = has_key ? type().instance_of(value.get()) : change.qos.key_hash.value_or(rtps::KeyHash{});
  if (!has_key && change.qos.status == 0) return {};
  if (const auto* known = instances_.find(change.instance); known != nullptr && !known->key.empty())
    return known->key;
  return has_key && tracks_writers()
             ? type().encode_key(value.get(), cdr::Representation::xcdr2, cdr::detail::KeyForm::flat)
             : cdr::Buffer{};
}

// The end of an instance is of no interest to a reader that was given none of its samples.
bool ReaderCore::is_filtered_out(const rtps::Change& change) const {
  if (content_ == nullptr) return false;
  return change.qos.status == 0 ? !content_->passes(change.payload.bytes())
                                : instances_.find(change.instance) == nullptr && !instances_.is_full();
}

bool ReaderCore::keep(rtps::Change& change, const Labels& labels) {
  const bool minds_instances = tracks_writers() || filter_ != nullptr;
  if (!minds_instances && (!type().is_keyed || !qos_.history.depth))
    return is_filtered_out(change) || add_to_history(change, labels);
  cdr::Buffer key = type().is_keyed ? identify(change) : cdr::Buffer{};
  if (filter_ != nullptr && !filter_->is_from_owner(change, node().now())) {
    instances_.enlist(change.instance, change.identity.writer, change.qos.status);
    return true;
  }
  return is_filtered_out(change) || (filter_ != nullptr && filter_->holds_back(change)) ||
         deliver(change, labels, std::move(key));
}

bool ReaderCore::deliver(rtps::Change& change, const Labels& labels, cdr::Buffer key) {
  const rtps::KeyHash instance = change.instance;
  const rtps::Guid writer = change.identity.writer;
  const std::uint8_t status = change.qos.status;
  const bool is_news = status == 0 || instances_.is_news(change);
  if (status == 0 && !add_to_history(change, labels)) return false;
  if (status != 0 && is_news && wants_nondata_) {
    // The change itself is left whole, since it is offered again if there is no room.
    rtps::Change notice{change.identity, change.timestamp, change.qos, instance, change.expiry, key};
    if (!add_to_history(notice, labels)) return false;
  }
  if (is_news) deadlines_.note(instance, status, node().now());
  if (is_news && filter_ != nullptr) {
    filter_->note_delivery(instance, status, node().now());
    node().wake_by(*this, filter_->next_release());
  }
  if (type().is_keyed && tracks_writers() && (status != 0 || !key.empty()))
    instances_.record(instance, writer, status, std::move(key));
  return true;
}

bool ReaderCore::add_to_history(rtps::Change& change, const Labels& labels) {
  // Counted from arrival: the writer's clock may be anywhere.
  if (const auto writer = minds_lifespans_ ? matches().find(change.identity.writer) : matches().end();
      writer != matches().end()) {
    change.expiry = std::min(change.expiry, rtps::after(node().now(), writer->second->lifespan));
  }
  history_.drop_expired(node().now());
  if (!history_.add(change, info_of(change, labels), labels.header_size)) return false;
  if (listener_ != nullptr) node().listeners().schedule(listener_);
  return true;
}

void ReaderCore::resume() {
  if (reader_) reader_->resume();
}

bool ReaderCore::await(Turn& turn, const Selection& selection, std::size_t min_count,
                       rtps::Instant deadline) {
  // Expired samples may be what holds the writers back.
  history_.drop_expired(node().now());
  resume();
  const bool found = turn.wait(deadline, [&] {
    return !is_open() || history_.count(selection, min_count, node().now()) >= min_count;
  });
  require_open();
  return found;
}

bool ReaderCore::wait(const Selection& selection, std::size_t min_count, Duration max_wait) {
  Turn turn{node()};
  return await(turn, selection, min_count, turn.deadline_after(max_wait));
}

cdr::DecodeError ReaderCore::decode(ReceivedSample& sample, void* value) const {
  const cdr::DecodeLimits& limits = node().limits().decoding;
  if (!sample.info.valid_data) {
    type().reset(value);
    if (type().is_keyed && sample.info.instance_state != dds::InstanceState::alive && !sample.payload.empty())
      type().decode_key(sample.payload.bytes(), cdr::detail::KeyForm::flat, value, limits);
    return cdr::DecodeError::none;
  }
  const cdr::DecodeError error = type().decode(sample.payload.bytes(), value, limits);
  if (error == cdr::DecodeError::none && type().is_keyed) sample.info.instance = type().instance_of(value);
  return error;
}

bool ReaderCore::fetch(Selection& selection, Duration max_wait, void* value, dds::SampleInfo& info) {
  for (std::optional<rtps::Instant> deadline;;) {
    std::optional<ReceivedSample> sample;
    {
      Turn turn{node()};
      require_open();
      if (max_wait != Duration::zero()) {
        if (!deadline) deadline = turn.deadline_after(max_wait);
        await(turn, selection, 1, *deadline);
        selection.end.reset();
      }
      sample = history_.fetch(selection, node().now());
      resume();
    }
    if (!sample) return false;

    const cdr::DecodeError error = decode(*sample, value);
    if (error == cdr::DecodeError::none) {
      info = sample->info;
      return true;
    }

    const Turn turn{node()};
    history_.discard_last_read(selection);
    count_undecodable(to_rtps(sample->info.identity.writer_guid), describe(error));
    if (owner_ != nullptr) owner_->on_undecodable({to_rtps(sample->info.identity)});
  }
}

void ReaderCore::count_undecodable(const rtps::Guid& writer, std::string_view why) {
  rtps::Context& context = node().context();
  ++context.counters.dropped.undecodable_samples;
  if (!rtps::is_worth_logging(undecodable_.count(why))) return;
  context.log.warning(
      fmt::format("dropped a sample of topic {} from {} that is no {}: {}; do both ends have the same type?",
                  rtps::quote(data_.topic_name), to_string(writer), type().name, why));
}

}  // namespace wirecall::detail
