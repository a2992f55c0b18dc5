// The part of RequesterCore that ends each call: by its answer, its deadline, a stop or its service's loss.

#include <fmt/core.h>

#include <wirecall/dds/detail/identity.hpp>

#include "control.hpp"
#include "pairing.hpp"
#include "requester_core.hpp"

namespace wirecall::detail {
namespace {

using Kind = rtps::CallNote::Kind;

/// How often a service is asked for a sign of life: if it has calls of ours, and if it is one of several.
constexpr std::chrono::milliseconds busy_review_interval{250};
constexpr std::chrono::milliseconds idle_review_interval{1000};

std::shared_ptr<void> cancel_on_stop(const std::stop_token& token, const std::shared_ptr<Call>& call) {
  if (!token.stop_possible()) return nullptr;
  auto cancel = [weak = std::weak_ptr{call}] {
    if (const auto pending = weak.lock()) pending->cancel();
  };
  return std::make_shared<std::stop_callback<decltype(cancel)>>(token, std::move(cancel));
}

std::exception_ptr closed_error(const std::string& what_closed, Fate fate) {
  return call_error<dds::core::AlreadyClosedError>(
      fate, fmt::format("{} was closed; {}; to get a reply, keep the client and its participant until then",
                        what_closed, in_words(fate)));
}

}  // namespace

std::shared_ptr<Call> RequesterCore::call(const void* value, const CallSettings& settings) try {
  auto call = recycled::make_shared<Call>(node().shared_from_this());
  Request request = make_request(value);
  request.call = call.get();
  call->reply_type = shared_types_.back();
  call->timeout = settings.options.timeout.value_or(timeout());
  call->instance_name = request.instance_name;
  call->is_idempotent = settings.options.idempotent;
  call->vet = settings.vet;
  if (settings.target) call->target = to_rtps(*settings.target);
  if (settings.is_feed)
    call->feed = Call::Feed{.granted = static_cast<std::uint32_t>(node().limits().feed_window)};
  auto stop_callback = cancel_on_stop(settings.options.stop_token, call);

  Turn turn{node()};
  accept(turn, request, call->timeout);
  if (calls_.size() >= node().limits().max_pending_calls) {
    throw dds::core::OutOfResourcesError{
        fmt::format("call to {} not sent: {} calls already await replies; wait for one or raise "
                    "Limits::max_pending_calls",
                    quoted_name(), calls_.size())};
  }
  ++counters().started;
  if (call->is_known) {
    ++counters().cancelled;
    return call;
  }
  call->requester = this;
  call->stop_callback = std::move(stop_callback);
  call->identity = request.change.identity;
  calls_.emplace_hint(calls_.end(), call->identity.sequence_number, call);
  only_call_ = first_called_at_ == rtps::never ? call : nullptr;
  first_called_at_ = std::min(first_called_at_, node().now());
  if (request.change.deadline <= node().now()) {
    finish(*call, counters().timed_out,
           call_error<dds::core::TimeoutError>(
               Fate::never_sent,
               fmt::format("call to {} had no time left; the request was never sent", quoted_name())));
  } else {
    dispatch(std::move(request));
  }
  return call;
} catch (...) {
  rethrow_as_never_sent();
}

void RequesterCore::set_due(Call& call, rtps::Instant when) {
  deadlines_.erase({call.due, call.identity.sequence_number});
  call.due = when;
  if (when == rtps::never) return;
  deadlines_.emplace_hint(deadlines_.end(), when, call.identity.sequence_number);
  node().wake_by(*this, when);
}

void RequesterCore::renumber(Request& request) {
  Call& call = *request.call;
  set_due(call, rtps::never);
  auto entry = calls_.extract(call.identity.sequence_number);
  call.identity = request.change.identity = writer_->protocol().next_identity();
  entry.key() = call.identity.sequence_number;
  calls_.insert(std::move(entry));
}

void RequesterCore::leave_service(Call& call) {
  const auto attempt = std::exchange(call.attempt, std::nullopt);
  Service* const service = attempt ? services_.find(attempt->request_reader) : nullptr;
  if (service != nullptr && service->outstanding != 0) --service->outstanding;
  call.request.reset();
}

void RequesterCore::finish(Call& call, std::uint64_t& counter, const std::exception_ptr& error) {
  ++counter;
  set_due(call, rtps::never);
  leave_service(call);
  if (const auto queued = std::exchange(call.queued, std::nullopt))
    dequeue(*queued, (*queued)->change.payload.size());
  if (call.stop_callback != nullptr) node().after_turn([callback = std::move(call.stop_callback)] {});
  call.requester = nullptr;
  call.end(error);
  calls_.erase(call.identity.sequence_number);
}

void RequesterCore::send_control(const Call& call, rtps::CallNote note) {
  if (!call.attempt || !call.attempt->takes_control) return;
  rtps::Writer& writer = writer_->protocol();
  writer.write(control_sample(writer.next_identity(), note, call.identity),
               std::array{call.attempt->request_reader}, node().now());
}

Fate RequesterCore::recall(Call& call) {
  if (!call.attempt) return call.fate(Fate::never_sent);
  rtps::ReaderProxy* const reader = writer_->protocol().find(call.attempt->request_reader);
  const bool is_unsent = reader != nullptr && reader->retract(call.identity.sequence_number);
  return call.fate(is_unsent && !call.attempt->is_shared ? Fate::never_sent : Fate::may_have_run);
}

void RequesterCore::cancel(Call& call) {
  const Fate fate = recall(call);
  send_control(call, {Kind::cancel});
  if (call.feed) call.feed->results.clear();
  finish(call, counters().cancelled,
         call_error<CancelledError>(
             fate, fmt::format("call to {} was cancelled; {}", quoted_name(), in_words(fate))));
}

std::string RequesterCore::name_for(const Call& call) const {
  const bool is_named = call.attempt && !call.attempt->service->instance_name.empty();
  return quoted_name() + (is_named ? " instance " + rtps::quote(call.attempt->service->instance_name) : "");
}

void RequesterCore::time_out(Call& call) {
  using dds::core::TimeoutError;
  if (call.queued) {
    const Fate fate =
        call.fate(choose(call.instance_name, &call) != nullptr ? Fate::never_sent : Fate::no_service);
    return finish(call, counters().timed_out,
                  call_error<TimeoutError>(fate, explain_waiting(call.instance_name, &call)));
  }
  const Fate fate = recall(call);
  // A service knows the deadline of any other call.
  if (call.feed) send_control(call, {Kind::cancel});
  const char* const hint =
      fate == Fate::never_sent
          ? " in full, since the link or the service did not take it in time; allow a longer time-out"
      : has_had_unlabelled_reply_
          ? "; replies came that name no request, so check that both ends have the same mapping"
          : "";
  finish(call, counters().timed_out,
         call_error<TimeoutError>(
             fate, fmt::format("no {} from {} within {}; {}{}",
                               call.feed && call.feed->received != 0 ? "further result" : "reply",
                               name_for(call), rtps::to_string(call.timeout), in_words(fate), hint)));
}

void RequesterCore::break_off(Call& call, Fate fate, std::string_view why) {
  fate = call.fate(fate);
  finish(call, counters().broken_off,
         call_error<dds::core::Error>(
             fate, fmt::format("the service {} {}; {}", name_for(call), why, in_words(fate))));
}

// A feed lets go of its request with its first result, since it would begin again.
bool RequesterCore::may_repeat(const Call& call) {
  return call.is_idempotent && !call.target && call.request != nullptr;
}

Request RequesterCore::take_back(Call& call) {
  Request request{*call.request, call.instance_name, false, &call};
  strip_header(request.change.payload, call.attempt->dialect->header_size());
  leave_service(call);
  return request;
}

void RequesterCore::move_on(Call& call) {
  ++counters().moved;
  Request request = take_back(call);
  renumber(request);
  dispatch(std::move(request));
}

void RequesterCore::await_successor(Call& call) {
  call.target ? break_off(call, Fate::never_sent, "has gone") : enqueue(take_back(call));
}

void RequesterCore::on_losing_reader(const rtps::Guid& reader) {
  const rtps::ReaderProxy* const proxy = writer_->protocol().find(reader);
  for (const auto& call : pending_calls()) {
    const bool is_there = call->attempt && call->attempt->request_reader == reader;
    if (is_there && recall(*call) == Fate::never_sent) await_successor(*call);
  }
  if (proxy != nullptr) passed_at_lost_services_ = std::max(passed_at_lost_services_, proxy->last_offered());
}

EndpointOwner::Admission RequesterCore::admit(rtps::Change& change, Labels& labels) {
  const bool is_control = change.qos.call && change.qos.call->is_control();
  if (is_control && change.qos.call->kind == Kind::leaving) services_.note_leaving(change.identity.writer);
  const auto reply =
      is_control ? labels : dialect_for(*reader_, change.identity.writer).read_reply(change, writer_->guid());
  if (!reply) {
    has_had_unlabelled_reply_ = true;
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
    return !is_control && polled_.contains(related.sequence_number) ? Admission::keep : Admission::done;
  if (call->second->attempt) on_answer(*call->second, change, labels);
  return Admission::done;
}

void RequesterCore::on_answer(Call& call, rtps::Change& change, const Labels& labels) {
  const std::optional<Kind> kind = change.qos.call ? std::optional{change.qos.call->kind} : std::nullopt;
  if (kind == Kind::busy || kind == Kind::leaving) return on_refusal(call, kind == Kind::leaving);

  strip_header(change.payload, labels.header_size);
  ReceivedSample sample{ReaderCore::info_of(change, labels), std::move(change.payload)};
  if (!kind) {
    (call.feed ? call.feed->results.emplace_back() : call.reply) = std::move(sample);
    return finish(call, counters().answered);
  }
  if (!call.feed || (kind != Kind::result && kind != Kind::end)) return;

  Call::Feed& feed = *call.feed;
  if (change.qos.call->count != feed.received || (kind == Kind::result && feed.received == feed.granted)) {
    send_control(call, {Kind::cancel});
    return break_off(call, Fate::may_have_run,
                     "has dropped results of the feed, as it does for a caller that is silent");
  }
  if (kind == Kind::end) return finish(call, counters().answered);
  ++feed.received;
  feed.results.push_back(std::move(sample));
  call.request.reset();
  set_due(call, rtps::never);
  call.announce();
}

void RequesterCore::on_result_taken(Call& call) {
  Call::Feed& feed = *call.feed;
  const auto window = static_cast<std::uint32_t>(node().limits().feed_window);
  if (feed.granted - ++feed.taken <= window / 2) {
    feed.granted = feed.taken + window;
    send_control(call, {Kind::credit, feed.granted});
  }
  if (feed.results.empty()) set_due(call, rtps::after(node().now(), call.timeout));
}

// A service that leaves may have a successor, which is waited for as any service is. One that is busy is not
// asked again, since that would only add to its load.
void RequesterCore::on_refusal(Call& call, bool is_leaving) {
  if (call.request == nullptr) return;
  call.refused_by.push_back(call.attempt->request_reader);
  const Service* const other = choose(call.instance_name, &call);
  if (!call.target && (is_leaving || (other != nullptr && !is_in_doubt(*other)))) return move_on(call);
  const Fate fate = call.fate(Fate::refused);
  finish(call, counters().refused,
         call_error<dds::rpc::RemoteOutOfResourcesError>(
             fate, fmt::format(
                       "the service {} is {}; {}", quoted_name(),
                       is_leaving ? "closing" : "busy: call later, or raise its Limits::max_queued_requests",
                       in_words(fate))));
}

std::vector<std::shared_ptr<Call>> RequesterCore::pending_calls() const {
  std::vector<std::shared_ptr<Call>> calls;
  calls.reserve(calls_.size());
  for (const auto& [number, call] : calls_) calls.push_back(call);
  return calls;
}

void RequesterCore::on_services_lost() {
  for (const auto& call : pending_calls()) {
    const auto& attempt = call->attempt;
    if (!attempt || attempt->is_shared || has_sibling(*reader_, *attempt->service, attempt->reply_writer))
      continue;
    const Fate fate = recall(*call);
    if (fate == Fate::never_sent) {
      await_successor(*call);
    } else if (may_repeat(*call)) {
      call->was_tried = true;
      move_on(*call);
    } else {
      break_off(*call, fate, "closed or was lost before it replied");
    }
  }
  write_queued();
}

void RequesterCore::review_soon(bool is_busy) {
  next_review_ =
      std::min(next_review_, node().now() + (is_busy ? busy_review_interval : idle_review_interval));
  node().wake_by(*this, next_review_);
}

// A service that dies with nothing to acknowledge would otherwise be trusted until its lease is over.
void RequesterCore::review_services() {
  next_review_ = rtps::never;
  bool has_doubts = false;
  for (const Service& service : services_.services()) {
    const bool is_busy = service.outstanding != 0;
    if (!is_busy && services_.services().size() == 1) continue;
    writer_->protocol().find(service.request_reader)->probe();
    has_doubts = has_doubts || (is_busy && is_in_doubt(service));
    review_soon(is_busy);
  }
  if (!has_doubts) return;

  for (const auto& call : pending_calls()) {
    const Service* const service = call->attempt ? services_.find(call->attempt->request_reader) : nullptr;
    if (service == nullptr || !may_repeat(*call) || !is_in_doubt(*service)) continue;
    const Service* const other = choose(call->instance_name, call.get());
    if (other == nullptr || is_in_doubt(*other)) continue;
    call->was_tried = recall(*call) == Fate::may_have_run;
    send_control(*call, {Kind::cancel});
    move_on(*call);
  }
}

void RequesterCore::on_timeout(rtps::Instant now) {
  while (!deadlines_.empty() && deadlines_.begin()->first <= now)
    time_out(*calls_.at(deadlines_.begin()->second));
  if (next_expiry_ <= now) drop_expired_requests(now);
  if (next_review_ <= now) review_services();
  node().wake_by(*this, std::min({next_expiry_, next_review_,
                                  deadlines_.empty() ? rtps::never : deadlines_.begin()->first}));
}

// Before closing waits for anything, so that it is no matter of chance whether a reply still gets in.
void RequesterCore::stop_calls() {
  // In `Client{}.add_async()` even the client's destructor may come too late, if its thread is kept waiting.
  constexpr std::chrono::milliseconds one_expression{100};
  for (const EntityPointer& companion : companions()) as_requester(*companion).stop_calls();
  std::shared_ptr<Call> only;
  const Turn turn{node()};
  ++stops_;
  end_calls(title());
  only = std::exchange(only_call_, {}).lock();
  if (only != nullptr && !only->error && !only->is_watched && is_abandoned() &&
      node().now() < first_called_at_ + one_expression) {
    only->error = closed_error(title(), Fate::may_have_run);
    if (only->feed) only->feed->results.clear();
  }
}

void RequesterCore::end_calls(const std::string& what_closed) {
  for (const auto& call : pending_calls()) {
    const Fate fate = call->fate(call->attempt ? Fate::may_have_run : Fate::never_sent);
    finish(*call, counters().broken_off, closed_error(what_closed, fate));
  }
}

void RequesterCore::end_everything(const std::string& what_closed) {
  using dds::core::AlreadyClosedError;
  end_calls(what_closed);
  for (const ServiceWait& wait : std::exchange(service_waits_, {})) {
    if (const auto outcome = wait.outcome.lock())
      outcome->end(call_error<AlreadyClosedError>(Fate::never_sent, what_closed + " was closed"));
  }
  services_.clear();
  queued_.clear();
  queued_bytes_ = 0;
  polled_.clear();
  next_expiry_ = next_review_ = rtps::never;
  node().set_timer(*this, rtps::never);
}

}  // namespace wirecall::detail
