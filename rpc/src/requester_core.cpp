#include "requester_core.hpp"

#include <fmt/core.h>

#include <wirecall/dds/detail/checks.hpp>

#include "pairing.hpp"

namespace wirecall::detail {

RequesterCore::RequesterCore(const EntitySettings& settings, const ServiceTypes& types,
                             const generated::Interface& interface)
    : EntityCore{Role::requester, settings, types, interface} {}

void RequesterCore::bind(const std::string& instance_name) {
  check_name("instance name", instance_name);
  const auto lock = node().lock();
  settings_.instance_name = instance_name;
  for (const EntityPointer& companion : companions())
    as_requester(*companion).settings_.instance_name = instance_name;
}

std::string RequesterCore::bound_instance() const {
  const auto lock = node().lock();
  return settings_.instance_name;
}

std::vector<std::string> RequesterCore::instances() const {
  const auto lock = node().lock();
  if (node().is_closed()) return {};
  std::vector<std::string> names;
  for (const auto& service : services_.services()) names.push_back(service.instance_name);
  return names;
}

RequesterCore::Request RequesterCore::make_request(const void* value) const {
  std::string instance_name = bound_instance();
  std::shared_ptr<void> copy;
  if (types_.have_headers()) {
    const std::string& in_header = types_.instance_name_of(value);
    if (instance_name.empty()) instance_name = in_header;
    if (instance_name != in_header) copy = types_.copy_with_instance_name(value, instance_name);
  }
  return {prepare(copy != nullptr ? copy.get() : value), std::move(instance_name)};
}

RequesterCore::Sent RequesterCore::send(const void* value, Replies replies) {
  Request request = make_request(value);
  request.is_oneway = replies == Replies::nobody;

  Turn turn{node()};
  require_enabled();
  const auto writer = writer_;  // another thread may close the entity during the wait
  writer->await_room(turn, [&] { return has_room(request); });
  require_enabled();
  if (replies == Replies::future && calls_.size() >= node().limits().max_pending_calls) {
    throw dds::core::OutOfResourcesError{
        fmt::format("call to {} not sent: {} calls already await replies; wait for one or raise "
                    "Limits::max_pending_calls",
                    quoted_name(), calls_.size())};
  }

  writer_->stamp(request.change);
  const rtps::Instant deadline = turn.deadline_after(timeout());
  request.change.expiry = std::min(request.change.expiry, deadline);
  Sent sent{request.change.identity};
  if (replies == Replies::history) polled_.add(sent.identity.sequence_number);
  if (replies == Replies::future) {
    sent.outcome = std::make_shared<Outcome>(node().shared_from_this());
    calls_.emplace_hint(calls_.end(), sent.identity.sequence_number, Call{sent.outcome, deadline});
    wake_by(deadline);
  }
  if (!try_write(request)) enqueue(std::move(request));
  return sent;
}

const ServiceTable::Service* RequesterCore::route(const Request& request) {
  readers_.clear();
  const auto leader = leader_.lock();
  if (const auto* service = (leader != nullptr ? leader->services_ : services_).find(request.instance_name)) {
    if (leader != nullptr) service = services_.find_beside(*service);
    if (service != nullptr) readers_.push_back(service->request_reader);
    return service;
  }
  if (!dialect_.names_instance() || request.instance_name.empty()) return nullptr;
  const auto candidates = services_.nameless();
  for (const auto* service : candidates) readers_.push_back(service->request_reader);
  return candidates.empty() ? nullptr : candidates.front();
}

bool RequesterCore::has_room(const Request& request) {
  if (route(request) != nullptr) return writer_->protocol().has_room(request.change, readers_, node().now());
  return node().context().history_has_room(queued_.size(), queued_bytes_, request.change.payload.size()) ||
         displaced_by(request) != queued_.end();
}

bool RequesterCore::try_write(Request& request) {
  const ServiceTable::Service* service = route(request);
  if (service == nullptr) return false;

  if (const auto call = calls_.find(request.change.sequence_number()); call != calls_.end()) {
    call->second.was_sent = true;
    call->second.outcome->request = request.change.identity;
    call->second.outcome->request_reader = service->request_reader;
    if (readers_.size() == 1) call->second.participant = service->request_reader.prefix;
    call->second.reply_writer = service->reply_writer;
  }
  dialect_.label_request(request.change, reader_->guid(), service->quirks);
  writer_->protocol().write(std::move(request.change), readers_, node().now());
  return true;
}

RequesterCore::Queue::iterator RequesterCore::displaced_by(const Request& request) {
  return displaced_by_keep_last(queued_, request.change, writer_->qos().history.depth,
                                [](const Request& queued) { return &queued.change; });
}

void RequesterCore::enqueue(Request request) {
  if (const auto displaced = displaced_by(request); displaced != queued_.end()) {
    fail_call(displaced->change.sequence_number(),
              dds::core::Error{fmt::format(
                  "call to {} was never sent: newer requests took its place in the keep-last HISTORY",
                  quoted_name())});
    dequeue(displaced, displaced->change.payload.size());
  }
  wake_by(request.change.expiry);
  queued_bytes_ += request.change.payload.size();
  queued_.push_back(std::move(request));
  writer_->protocol().set_oldest_unwritten(queued_.front().change.sequence_number());
}

RequesterCore::Queue::iterator RequesterCore::dequeue(Queue::iterator request, std::size_t size) {
  queued_bytes_ -= size;
  const auto next = queued_.erase(request);
  writer_->protocol().set_oldest_unwritten(
      queued_.empty() ? std::nullopt : std::optional{queued_.front().change.sequence_number()});
  return next;
}

bool RequesterCore::has_unwritten() const { return std::ranges::any_of(queued_, &Request::is_oneway); }

void RequesterCore::write_queued() {
  for (auto request = queued_.begin(); request != queued_.end() && !services_.services().empty();) {
    const std::size_t size = request->change.payload.size();
    request = try_write(*request) ? dequeue(request, size) : std::next(request);
  }
}

std::string RequesterCore::explain_absence() const {
  const auto leader = leader_.lock();
  if (leader == nullptr || leader->writer_ == nullptr) return services_.explain_absence(*writer_, *reader_);
  if (leader->services_.services().empty() || !settings_.instance_name.empty())
    return leader->explain_absence();
  return "the service that was found does not offer this base interface; do both ends have the same IDL?";
}

void RequesterCore::on_match_changed(const rtps::Guid& other) {
  services_.update(*writer_, *reader_);
  write_queued();
  for (const EntityPointer& companion : companions()) as_requester(*companion).write_queued();
  end_service_waits();
  if (rtps::is_writer(other.entity) && !reader_->matches().contains(other)) fail_calls_without_service();
}

EndpointOwner::Admission RequesterCore::admit(rtps::Change& change, Labels& labels) {
  const auto reply = dialect_.read_reply(change);
  if (!reply) {
    reader_->count_undecodable(change.identity.writer, "it does not name its request as this mapping does");
    return Admission::done;
  }
  // Other stacks send every caller everyone's replies. Some name our reader where the standard has our
  // writer.
  labels = *reply;
  rtps::SampleIdentity& related = labels.related_identity;
  if (related.writer == reader_->guid()) related.writer = writer_->guid();
  if (related.writer != writer_->guid()) return Admission::done;

  const auto call = calls_.find(related.sequence_number);
  if (call == calls_.end())
    return polled_.contains(related.sequence_number) ? Admission::keep : Admission::done;
  Outcome& outcome = *call->second.outcome;
  outcome.reply = {ReaderCore::info_of(change, labels), std::move(change.payload)};
  outcome.is_known = true;
  calls_.erase(call);
  return Admission::done;
}

// The timer is not moved when a call ends, which spares each call that work; it finds nothing to do instead.
void RequesterCore::wake_by(rtps::Instant when) {
  if (when < deadline()) node().set_timer(*this, when);
}

void RequesterCore::on_timeout(rtps::Instant now) {
  const auto never_sent = [&](const Request& request) {
    const std::string instance =
        request.instance_name.empty() ? "" : " instance " + rtps::quote(request.instance_name);
    return fmt::format("request to {}{} was never sent, since no service was found in time: {}",
                       quoted_name(), instance, explain_absence());
  };
  for (auto request = queued_.begin(); request != queued_.end();) {
    if (now < request->change.expiry) {
      wake_by(request++->change.expiry);
      continue;
    }
    const bool is_notable = rtps::is_worth_logging(++node().context().counters.dropped.expired_samples);
    if (calls_.contains(request->change.sequence_number())) {
      fail_call(request->change.sequence_number(), dds::core::TimeoutError{never_sent(*request)});
    } else if (is_notable) {
      node().context().log.warning(never_sent(*request));
    }
    request = dequeue(request, request->change.payload.size());
  }

  // All calls have the same time-out, so the oldest is the first to end.
  while (!calls_.empty() && calls_.begin()->second.deadline <= now) {
    fail_call(calls_.begin()->first, dds::core::TimeoutError{fmt::format(
                                         "no reply from {} within {}; the request was sent and may have run",
                                         quoted_name(), rtps::to_string(timeout()))});
  }
  if (!calls_.empty()) wake_by(calls_.begin()->second.deadline);
}

template <class Error>
void RequesterCore::fail_call(rtps::SequenceNumber request, const Error& error) {
  if (const auto call = calls_.extract(request)) call.mapped().outcome->fail(error);
}

void RequesterCore::fail_calls_without_service() {
  std::erase_if(calls_, [&](const auto& entry) {
    const Call& call = entry.second;
    if (!call.participant || has_sibling(*reader_, *call.participant, call.reply_writer)) return false;
    call.outcome->fail(dds::core::Error{fmt::format(
        "the service {} closed or was lost before it replied; the request may have run", quoted_name())});
    return true;
  });
}

std::shared_ptr<Outcome> RequesterCore::await_services(std::size_t count, std::vector<std::string> names) {
  auto outcome = std::make_shared<Outcome>(node().shared_from_this());
  const auto lock = node().lock();
  require_enabled();
  service_waits_.push_back({outcome, count, std::move(names)});
  end_service_waits();
  return outcome;
}

void RequesterCore::end_service_waits() {
  const auto is_there = [&](const std::string& name) { return services_.find(name) != nullptr; };
  std::erase_if(service_waits_, [&](const ServiceWait& wait) {
    const auto outcome = wait.outcome.lock();
    if (outcome == nullptr || outcome->is_known) return true;
    outcome->is_known =
        services_.services().size() >= wait.count && std::ranges::all_of(wait.names, is_there);
    return outcome->is_known;
  });
}

void RequesterCore::throw_no_service(Duration waited) const {
  const auto lock = node().lock();
  require_enabled();
  throw dds::core::TimeoutError{fmt::format("the service {} was not found as asked within {}: {}",
                                            quoted_name(), rtps::to_string(waited), explain_absence())};
}

// The writer goes first: one-way requests that are still queued need the reader to find their service.
void RequesterCore::close_endpoints(Turn& turn) {
  writer_->close(turn);
  reader_->close(turn);
  node().set_timer(*this, rtps::never);

  if (const auto unsent = std::ranges::count_if(queued_, &Request::is_oneway); unsent != 0) {
    node().context().log.warning(fmt::format(
        "{} closed with {} one-way requests unsent; call wait_for_service before closing", title(), unsent));
  }
  for (const auto& [number, call] : calls_) {
    call.outcome->fail(dds::core::AlreadyClosedError{title() + " was closed; the request " +
                                                     (call.was_sent ? "may have run" : "was never sent")});
  }
  for (const ServiceWait& wait : service_waits_) {
    if (const auto outcome = wait.outcome.lock())
      outcome->fail(dds::core::AlreadyClosedError{title() + " was closed"});
  }
  services_.clear();
  queued_.clear();
  queued_bytes_ = 0;
  calls_.clear();
  polled_.clear();
  service_waits_.clear();
}

}  // namespace wirecall::detail
