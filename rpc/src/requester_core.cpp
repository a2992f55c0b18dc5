// The part of RequesterCore that gets a request to a service.

#include "requester_core.hpp"

#include <fmt/core.h>

#include <wirecall/dds/detail/checks.hpp>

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

std::vector<ServiceTable::Service> RequesterCore::services() const {
  const auto lock = node().lock();
  return services_.services();
}

Request RequesterCore::make_request(const void* value) const {
  std::string instance_name = bound_instance();
  std::shared_ptr<void> copy;
  if (types_.have_headers()) {
    const std::string in_header = types_.instance_name_of(value);
    if (instance_name.empty()) instance_name = in_header;
    if (instance_name != in_header) copy = types_.copy_with_instance_name(value, instance_name);
  }
  return {prepare(copy != nullptr ? copy.get() : value), std::move(instance_name)};
}

rtps::SampleIdentity RequesterCore::send(const void* value, Replies replies) try {
  Request request = make_request(value);
  request.is_oneway = replies == Replies::nobody;

  Turn turn{node()};
  accept(turn, request, timeout());
  const rtps::SampleIdentity identity = request.change.identity;
  if (replies == Replies::history) polled_.add(identity.sequence_number);
  dispatch(std::move(request));
  return identity;
} catch (...) {
  rethrow_as_never_sent();
}

void RequesterCore::accept(Turn& turn, Request& request, Duration timeout) {
  require_enabled();
  const rtps::Instant deadline = turn.deadline_after(timeout);
  const auto writer = writer_;  // another thread may close the entity during the wait
  const auto has_ended = [&] { return request.call != nullptr && request.call->is_known; };
  const std::uint64_t stops = stops_;
  writer->await_room(turn, [&] { return has_ended() || has_room(request); }, timeout);
  if (stops_ != stops) throw dds::core::AlreadyClosedError{title() + " was closed while it waited for room"};
  require_enabled();
  writer_->stamp(request.change);
  request.change.deadline = deadline;
  request.change.expiry = std::min(request.change.expiry, deadline);
}

bool RequesterCore::is_in_doubt(const Service& service) const {
  const rtps::ReaderProxy* reader = writer_->protocol().find(service.request_reader);
  return reader == nullptr || reader->is_in_doubt();
}

RequesterCore::Service* RequesterCore::choose(const std::string& instance_name, const Call* call) {
  const auto may_have = [&](const Service& offered, const Service& own) {
    if (call != nullptr && std::ranges::count(call->refused_by, own.request_reader) != 0) return false;
    if (call != nullptr && call->target) return offered.request_reader == *call->target;
    return !own.is_leaving && (instance_name.empty() || own.instance_name == instance_name);
  };
  const auto rank = [&](const Service& service) {
    return std::pair{is_in_doubt(service),
                     settings_.balancing == Balancing::round_robin ? service.last_used : service.outstanding};
  };

  const auto leader = leader_.lock();
  Service* best = nullptr;
  for (Service& offered : (leader != nullptr ? leader->services_ : services_).services()) {
    Service* own = leader != nullptr ? services_.find_beside(offered) : &offered;
    if (own != nullptr && may_have(offered, *own) && (best == nullptr || rank(*own) < rank(*best)))
      best = own;
  }
  return best;
}

RequesterCore::Service* RequesterCore::route(const Request& request) {
  readers_.clear();
  const bool has_target = request.call != nullptr && request.call->target;
  if (Service* service = choose(request.instance_name, request.call)) {
    // Behind an unanswered request it would be no sooner there, and here it is sure not to have run. Any
    // other request cannot wait, since its number is given out and later ones would pass it.
    if (request.call != nullptr && !has_target && is_in_doubt(*service)) return nullptr;
    readers_.push_back(service->request_reader);
    return service;
  }
  if (has_target || !dialect_.names_instance() || request.instance_name.empty()) return nullptr;
  const auto candidates = services_.nameless();
  for (const auto* service : candidates) readers_.push_back(service->request_reader);
  return candidates.empty() ? nullptr : candidates.front();
}

bool RequesterCore::has_room(const Request& request) {
  if (route(request) != nullptr) return writer_->protocol().has_room(request.change, readers_, node().now());
  return node().context().history_has_room(queued_.size(), queued_bytes_, request.change.payload.size()) ||
         displaced_by(request) != queued_.end();
}

void RequesterCore::dispatch(Request request) {
  if (try_write(request)) return;
  if (request.call != nullptr && request.call->target)
    return break_off(*request.call, Fate::no_service, "has gone");
  enqueue(std::move(request));
}

bool RequesterCore::passes_vet(Call& call, const Service& service) {
  if (call.vet == nullptr) return true;
  // As they are now: a service may have announced other types since it was found.
  const discovery::EndpointData& requests = *writer_->matches().at(service.request_reader);
  const auto replies =
      service.reply_writer ? reader_->matches().find(*service.reply_writer) : reader_->matches().end();
  const std::exception_ptr objection = (*call.vet)(
      requests, replies != reader_->matches().end() ? *replies->second : discovery::EndpointData{});
  if (objection == nullptr) return true;
  call.queued.reset();  // whoever has asked takes it from the queue
  finish(call, counters().refused, objection);
  return false;
}

bool RequesterCore::try_write(Request& request) {
  Service* service = route(request);
  if (service == nullptr) return false;
  service->last_used = ++requests_written_;
  rtps::Writer& writer = writer_->protocol();

  const Dialect& dialect = dialect_for(*writer_, service->request_reader);
  Call* const call = request.call;
  if (call != nullptr && !passes_vet(*call, *service)) return true;
  if (call != nullptr) {
    const auto has_passed_it = [&](const rtps::Guid& guid) {
      const rtps::ReaderProxy* reader = writer.find(guid);
      return reader != nullptr && reader->last_offered() >= request.change.sequence_number();
    };
    if (request.change.sequence_number() <= passed_at_lost_services_ ||
        std::ranges::any_of(readers_, has_passed_it))
      renumber(request);
    request.change.qos.call.reset();
    if (service->takes_control)
      request.change.qos.call = {rtps::CallNote::Kind::request, call->feed ? call->feed->granted : 0};
    call->queued.reset();
    call->attempt = {service->request_reader, service->reply_writer, service->data, &dialect,
                     service->takes_control,  readers_.size() > 1};
    ++service->outstanding;
    set_due(*call, request.change.deadline);
    review_soon(true);
  }
  request.change.qos.related_identity.reset();
  dialect.label_request(request.change, reader_->guid(), service->quirks);
  // With so many on their way, the service has work until its acknowledgement comes and fetches more.
  constexpr std::size_t enough_to_batch = 8;
  const bool may_wait =
      service->takes_control && writer.find(readers_.front())->queue().size() >= enough_to_batch;
  auto written = writer.write(std::move(request.change), readers_, node().now(),
                              may_wait ? rtps::Urgency::with_next : rtps::Urgency::now);
  if (call != nullptr) call->request = std::move(written);
  return true;
}

RequestQueue::iterator RequesterCore::displaced_by(const Request& request) {
  return displaced_by_keep_last(queued_, request.change, writer_->qos().history.depth,
                                [](const Request& queued) { return &queued.change; });
}

void RequesterCore::enqueue(Request request) {
  if (const auto displaced = displaced_by(request); displaced != queued_.end()) {
    if (displaced->call != nullptr) {
      break_off(*displaced->call, Fate::never_sent,
                "was not there before newer requests filled the keep-last HISTORY");
    } else {
      dequeue(displaced, displaced->change.payload.size());
    }
  }
  queued_bytes_ += request.change.payload.size();
  // A call that comes back from a service goes before those that were made after it.
  auto place = queued_.end();
  while (place != queued_.begin() &&
         std::prev(place)->change.sequence_number() > request.change.sequence_number())
    --place;
  const auto added = queued_.insert(place, std::move(request));
  writer_->protocol().set_oldest_unwritten(queued_.front().change.sequence_number());
  if (added->call != nullptr) {
    added->call->queued = added;
    set_due(*added->call, added->change.expiry);
  } else {
    next_expiry_ = std::min(next_expiry_, added->change.expiry);
    node().wake_by(*this, next_expiry_);
  }
}

RequestQueue::iterator RequesterCore::dequeue(RequestQueue::iterator request, std::size_t size) {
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
    const bool has_left = node().now() < request->change.expiry && try_write(*request);
    request = has_left ? dequeue(request, size) : std::next(request);
  }
}

void RequesterCore::drop_expired_requests(rtps::Instant now) {
  next_expiry_ = rtps::never;
  for (auto request = queued_.begin(); request != queued_.end();) {
    if (request->call != nullptr || now < request->change.expiry) {
      if (request->call == nullptr) next_expiry_ = std::min(next_expiry_, request->change.expiry);
      ++request;
      continue;
    }
    if (rtps::is_worth_logging(++node().context().counters.dropped.expired_samples))
      node().context().log.warning(explain_waiting(request->instance_name, nullptr));
    request = dequeue(request, request->change.payload.size());
  }
}

std::string RequesterCore::explain_absence() const {
  const auto leader = leader_.lock();
  if (leader == nullptr || leader->writer_ == nullptr) return services_.explain_absence(*writer_, *reader_);
  if (leader->services_.services().empty() || !settings_.instance_name.empty())
    return leader->explain_absence();
  return "the service that was found does not offer this base interface; do both ends have the same IDL?";
}

std::string RequesterCore::explain_waiting(const std::string& instance_name, const Call* call) {
  const std::string instance = instance_name.empty() ? "" : " instance " + rtps::quote(instance_name);
  const char* const fate =
      call != nullptr && call->was_tried ? "may have run, and was not sent again" : "was never sent";
  const std::string why = choose(instance_name, call) != nullptr
                              ? "the service has fallen silent; check that it runs and can be reached"
                              : "no service was found in time: " + explain_absence();
  return fmt::format("request to {}{} {}, since {}", quoted_name(), instance, fate, why);
}

void RequesterCore::on_match_changed(const rtps::Guid& other) {
  // A newcomer may be the successor of one that has died unnoticed.
  if (services_.update(*writer_, *reader_) && services_.services().size() > 1) {
    for (const Service& service : services_.services())
      writer_->protocol().find(service.request_reader)->probe();
    review_soon(false);
  }
  write_queued();
  for (const EntityPointer& companion : companions()) as_requester(*companion).write_queued();
  end_service_waits();
  if (rtps::is_writer(other.entity) && !reader_->matches().contains(other)) on_services_lost();
}

void RequesterCore::on_reader_answered(bool was_in_doubt) {
  if (was_in_doubt) write_queued();
}

std::shared_ptr<NodeOutcome> RequesterCore::await_services(std::size_t count,
                                                           std::vector<std::string> names) {
  auto outcome = std::make_shared<NodeOutcome>(node().shared_from_this());
  const Turn turn{node()};
  require_enabled();
  service_waits_.push_back({outcome, count, std::move(names)});
  end_service_waits();
  return outcome;
}

void RequesterCore::end_service_waits() {
  const auto is_there = [&](const std::string& name) { return services_.has(name); };
  std::erase_if(service_waits_, [&](const ServiceWait& wait) {
    const auto outcome = wait.outcome.lock();
    if (outcome == nullptr) return true;
    if (services_.services().size() >= wait.count && std::ranges::all_of(wait.names, is_there))
      outcome->end();
    return outcome->is_known;
  });
}

void RequesterCore::throw_no_service(Duration waited) const {
  const auto lock = node().lock();
  require_enabled();
  throw CallError<dds::core::TimeoutError>{
      Fate::no_service, fmt::format("the service {} was not found as asked within {}: {}", quoted_name(),
                                    rtps::to_string(waited), explain_absence())};
}

// The reader stays until the end: one-way requests that are still queued need it to find their service.
void RequesterCore::close_endpoints(Turn& turn) {
  writer_->linger(turn);
  if (const auto unsent = std::ranges::count_if(queued_, &Request::is_oneway); unsent != 0) {
    node().context().log.warning(fmt::format(
        "{} closed with {} one-way requests unsent; call wait_for_service before closing", title(), unsent));
  }
  end_everything(title());
  writer_->shut();
  reader_->close(turn);
}

}  // namespace wirecall::detail
