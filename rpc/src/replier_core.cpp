// The part of ReplierCore that lets requests in and gets replies out.

#include "replier_core.hpp"

#include <fmt/core.h>

#include <wirecall/dds/detail/identity.hpp>

#include "control.hpp"
#include "pairing.hpp"

namespace wirecall::detail {

ReplierCore::ReplierCore(const EntitySettings& settings, const ServiceTypes& types,
                         const generated::Interface& interface)
    : EntityCore{Role::replier, settings, types, interface} {}

std::optional<rtps::Guid> ReplierCore::named_reader(const discovery::EndpointData& writer,
                                                    const rtps::SampleIdentity& request) const {
  if (writer.related_entity) return writer.related_entity;
  const auto named = dialect_.reply_reader_named_by(request);
  return named && named->prefix == writer.guid.prefix ? named : std::nullopt;
}

EndpointOwner::Admission ReplierCore::admit(rtps::Change& change, Labels& labels) {
  if (change.qos.call && change.qos.call->is_control()) {
    on_control(change);
    return Admission::done;
  }
  const rtps::Guid& writer = change.identity.writer;
  const Dialect& dialect = dialect_for(*reader_, writer);
  const auto request = dialect.read_request(change);
  if (!request) {
    reader_->count_undecodable(writer, "it has no request header");
    return Admission::done;
  }
  if (!request->instance_name.empty() && request->instance_name != settings_.instance_name)
    return Admission::done;

  labels.identity = request->identity;
  if (!callers_.contains({labels.identity.writer, writer})) {
    // DDS-RPC 7.6.2.2.1. The reader need only be matched: the reply is kept for it until it answers.
    const discovery::EndpointData& caller = *reader_->matches().at(writer);
    if (!has_sibling(*writer_, caller, named_reader(caller, labels.identity))) return Admission::hold;
    add_caller(writer, labels.identity.writer);
  }
  if ((is_draining_ || is_full()) &&
      refuse(labels.identity, change.qos.call.has_value(), is_draining_ ? Kind::leaving : Kind::busy))
    return Admission::done;
  labels.header_size = dialect.header_size();
  change.expiry = change.deadline;
  return Admission::keep;
}

bool ReplierCore::is_full() {
  ReaderHistory& history = reader_->history();
  history.drop_expired(node().now());
  return history.size() + running_.size() >= node().limits().max_queued_requests;
}

bool ReplierCore::refuse(const rtps::SampleIdentity& request, bool is_call, Kind why) {
  if (!has_room({}, request) || readers_.empty()) return false;
  if (is_call) {
    write_control({why}, request);
  } else {
    // A polled or one-way request of ours would only vanish, so its caller is slowed down instead.
    if (!writer_->matches().at(readers_.front())->mapping.empty()) return false;
    constexpr auto code = dds::rpc::REMOTE_EX_OUT_OF_RESOURCES;
    if (write(failed_reply(code), request, static_cast<std::uint32_t>(code)) == rtps::SampleIdentity{})
      return false;
  }
  if (rtps::is_worth_logging(++counters().refused) && why == Kind::busy) {
    node().context().log.warning(
        fmt::format("{} is busy and refused a request ({} so far); see Limits::max_queued_requests", title(),
                    counters().refused));
  }
  return true;
}

void ReplierCore::add_caller(const rtps::Guid& writer, const rtps::Guid& identity) {
  std::vector<rtps::Guid>& known = identities_[writer];
  if (known.size() >= node().limits().max_caller_identities) {
    callers_.erase({known.front(), writer});
    known.erase(known.begin());
  }
  known.push_back(identity);
  callers_.emplace(identity, writer);
}

void ReplierCore::on_match_changed(const rtps::Guid& other) {
  if (rtps::is_reader(other.entity)) {
    on_room();
    return reader_->resume();
  }
  if (reader_->matches().contains(other)) return;
  on_caller_lost(other);
  if (const auto gone = identities_.extract(other)) {
    for (const rtps::Guid& identity : gone.mapped()) callers_.erase({identity, other});
  }
}

void ReplierCore::route(const rtps::SampleIdentity& request) {
  readers_.clear();
  const auto add_readers_of = [&](const rtps::Guid& writer) {
    const auto match = reader_->matches().find(writer);
    if (match == reader_->matches().end()) return;
    for_each_sibling(*writer_, *match->second, named_reader(*match->second, request),
                     [&](const rtps::Guid& reader) { readers_.push_back(reader); });
  };
  auto caller = callers_.lower_bound({request.writer, {}});
  for (; caller != callers_.end() && caller->first == request.writer; ++caller)
    add_readers_of(caller->second);
  // A caller that was lost and found again since its request may still be waiting.
  if (readers_.empty()) add_readers_of(request.writer);
}

bool ReplierCore::has_room(const rtps::Change& reply, const rtps::SampleIdentity& request) {
  route(request);
  return writer_->protocol().has_room(reply, readers_, node().now());
}

rtps::SampleIdentity ReplierCore::send_reply(const void* reply, const rtps::SampleIdentity& request) {
  return send(prepare(reply), request, 0);
}

void ReplierCore::send_error(dds::rpc::RemoteExceptionCode_t code, const rtps::SampleIdentity& request) {
  if (code == dds::rpc::REMOTE_EX_OK || code > dds::rpc::REMOTE_EX_UNKNOWN_EXCEPTION) {
    throw dds::core::InvalidArgumentError{
        "send_error needs the code of a remote exception; for success use send_reply"};
  }
  send(failed_reply(code), request, static_cast<std::uint32_t>(code));
}

rtps::SampleIdentity ReplierCore::send(rtps::Change reply, const rtps::SampleIdentity& request,
                                       std::uint32_t code) {
  if (request == rtps::SampleIdentity{}) {
    throw dds::core::InvalidArgumentError{
        "the reply's related identity is unset; pass the request's identity()"};
  }
  Turn turn{node()};
  require_enabled();
  const auto writer = writer_;  // another thread may close the entity during the wait
  writer->await_room(turn, [&] { return has_room(reply, request); });
  require_enabled();
  return write(std::move(reply), request, code);
}

void ReplierCore::write_control(rtps::CallNote note, const rtps::SampleIdentity& request) {
  rtps::Writer& writer = writer_->protocol();
  writer.write(control_sample(writer.next_identity(), note, request), readers_, node().now());
}

rtps::SampleIdentity ReplierCore::write(rtps::Change reply, const rtps::SampleIdentity& request,
                                        std::uint32_t code, rtps::Urgency urgency) {
  if (readers_.empty()) {
    if (rtps::is_worth_logging(++node().context().counters.dropped.replies_without_caller)) {
      node().context().log.info(fmt::format("{} dropped a reply: its caller {} has gone or given up", title(),
                                            to_string(request.writer)));
    }
    return {};
  }
  const bool needs_label = code != 0 && types_.encode_failure == nullptr;
  const Dialect& dialect = dialect_for(*writer_, readers_.front());
  if (needs_label && !dialect.label_failure(reply, code, node().router().quirks_of(readers_.front().prefix)))
    return {};
  dialect.label_reply(reply, request);
  writer_->stamp(reply);
  reply.expiry = std::min(reply.expiry, reply.deadline);
  if (reply.qos.call) give_own_instance(reply);
  const rtps::SampleIdentity identity = reply.identity;
  writer_->protocol().write(std::move(reply), readers_, node().now(), urgency);
  return identity;
}

// Callers ignore the body of a failed reply, but other stacks decode it before they see the code.
rtps::Change ReplierCore::failed_reply(dds::rpc::RemoteExceptionCode_t code) const {
  if (types_.encode_failure != nullptr)
    return {.payload = types_.encode_failure(types_.reply, code, representation_)};
  try {
    return {.payload = types_.reply.encode(types_.reply.make().get(), representation_)};
  } catch (const cdr::EncodeError&) {
    // The type has no valid default. This is room for a header, which wirecall callers need alone.
    rtps::Change reply;
    rtps::ByteWriter out{reply.payload, std::endian::little};
    out.write_octets(std::array<std::uint8_t, 4>{0, 1, 0, 0});
    out.write_zeros(28);
    return reply;
  }
}

void ReplierCore::on_undecodable(const Labels& labels) {
  rtps::Change reply = failed_reply(dds::rpc::REMOTE_EX_INVALID_ARGUMENT);
  if (has_room(reply, labels.identity)) {
    write(std::move(reply), labels.identity,
          static_cast<std::uint32_t>(dds::rpc::REMOTE_EX_INVALID_ARGUMENT));
  }
}

void ReplierCore::log_failure(std::string_view what, std::string_view operation) {
  const Turn turn{node()};
  const std::uint64_t times = failures_.count(what);
  if (!rtps::is_worth_logging(times)) return;
  node().context().log.add(
      rtps::Log::Level::error,
      fmt::format("{} could not answer a request{}{} ({} like this so far): {}", title(),
                  operation.empty() ? "" : " for ", operation, times, rtps::quote(what)));
}

void ReplierCore::begin_drain(std::function<bool(bool)> on_progress) {
  const Turn turn{node()};
  if (writer_ == nullptr || !writer_->is_open() || !reader_->is_open()) {
    if (on_progress) on_progress(false);
    return;
  }
  if (on_progress) drain_watchers_.push_back(std::move(on_progress));
  is_draining_ = true;
  readers_.clear();
  for (const auto& [guid, reader] : writer_->matches()) {
    if (!reader->mapping.empty()) readers_.push_back(guid);
  }
  write_control({Kind::leaving}, {});
  node().wake_by(*this, node().now());
}

// A caller's acknowledgement of our leaving follows the last request that it sent here.
bool ReplierCore::is_drained() {
  if (!is_draining_) return true;
  reader_->history().drop_expired(node().now());
  return reader_->history().size() == 0 && running_.empty() && writer_->is_drained();
}

// The reader goes first, so that callers turn elsewhere while the last replies are still being delivered.
void ReplierCore::close_endpoints(Turn& turn) {
  // One that the application has read may have been acted on.
  const auto is_untouched = [](const dds::SampleInfo& info) { return info.valid_data && !info.was_read; };
  while (const auto request = reader_->history().take_first(is_untouched, node().now()))
    refuse(to_rtps(request->info.identity), request->call.has_value(), Kind::leaving);
  drop_calls();
  reader_->close(turn);
  writer_->close(turn);
  callers_.clear();
  identities_.clear();
}

}  // namespace wirecall::detail
