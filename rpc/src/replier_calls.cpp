// The part of ReplierCore that gives calls to handlers, and follows each until it is answered.

#include <wirecall/dds/detail/identity.hpp>

#include "replier_core.hpp"

namespace wirecall::detail {

// Back-pressure is applied here rather than when replying, where one stalled caller would hold a serving
// thread.
std::optional<ReceivedSample> ReplierCore::take_request_with_room() {
  std::optional<dds::GUID_t> stalled;
  const auto can_be_answered = [&](const dds::SampleInfo& info) {
    if (info.identity.writer_guid == stalled) return false;
    if (has_room({}, to_rtps(info.identity))) return true;
    stalled = info.identity.writer_guid;
    return false;
  };
  auto request = reader_->history().take_first(can_be_answered, node().now());
  if (stalled) {
    awaits_room_ = true;
    node().wake_by(*this, rtps::after(node().now(), node().limits().max_silence));
  }
  reader_->resume();
  return request;
}

std::shared_ptr<ServedCall> ReplierCore::begin(const ReceivedSample& request) {
  auto call = recycled::make_shared<ServedCall>();
  call->node = node().shared_from_this();
  call->replier = this;
  call->begun = node().now();
  call->is_stopped = is_closing_;
  call->identity = to_rtps(request.info.identity);
  if (request.call && request.call->count != 0) {
    call->feed = {request.call->count};
  } else {
    call->deadline = request.deadline;
  }
  running_.emplace(call->identity, call);
  node().wake_by(*this, call->deadline);
  ++counters().handled;
  return call;
}

template <class Action>
void ReplierCore::run_guarded(ServedCall& call, const Action& action) {
  auto code = dds::rpc::REMOTE_EX_UNKNOWN_EXCEPTION;
  std::optional<std::string> failure;
  try {
    const CurrentCall current{call};
    return action();
  } catch (const dds::rpc::RemoteException& meant_for_caller) {
    code = meant_for_caller.code();
  } catch (const dds::core::OutOfResourcesError& error) {
    code = dds::rpc::REMOTE_EX_OUT_OF_RESOURCES;
    failure = error.what();
  } catch (const std::future_error& error) {
    failure = std::string{error.what()} + "; set each promise once, and close or fail each FeedWriter";
  } catch (const std::exception& error) {
    failure = error.what();
  } catch (...) {
    failure = "something that is no std::exception was thrown";
  }
  // Throwing is a fair way to give up when asked to.
  if (const auto lock = node().lock(); call.is_stopped) failure.reset();
  if (failure) log_failure(*failure, call.operation);
  fail(call, code);
}

bool ReplierCore::serve_next(void* request, dds::SampleInfo& info,
                             const std::function<void(ServedCall&)>& handle) {
  std::optional<ReceivedSample> sample;
  std::shared_ptr<ServedCall> call;
  {
    const Turn turn{node()};
    require_enabled();
    sample = take_request_with_room();
    if (!sample || !sample->info.valid_data) return sample.has_value();
    call = begin(*sample);
  }
  info = sample->info;
  run_guarded(*call, [&] {
    const auto error = types_.request.decode(sample->payload.bytes(), request, node().limits().decoding);
    sample.reset();
    if (error == cdr::DecodeError::none) return handle(*call);
    if (const Turn turn{node()}; !call->is_over)
      reader_->count_undecodable(call->identity.writer, describe(error));
    throw dds::rpc::RemoteInvalidArgumentError{};
  });
  return true;
}

void ReplierCore::route(const ServedCall& call) {
  route(call.identity);
  if (!call.is_wanted) readers_.clear();
}

// If the same caller's next request is there and this one was quick, the two replies can share a datagram.
rtps::Urgency ReplierCore::urgency_of(const ServedCall& call) {
  constexpr std::chrono::microseconds quick{20};
  const dds::SampleInfo* const next = reader_->history().oldest();
  const bool has_company = next != nullptr && to_rtps(next->identity.writer_guid) == call.identity.writer;
  return has_company && node().now() - call.begun < quick ? rtps::Urgency::with_next : rtps::Urgency::now;
}

void ReplierCore::answer(ServedCall& call, const void* reply, Answer kind) {
  if (kind == Answer::later) return;
  rtps::Change change = kind == Answer::end ? rtps::Change{} : prepare(reply);
  change.deadline = call.deadline;

  const Turn turn{node()};
  if (call.is_over) return;
  route(call);
  if (kind == Answer::end) {
    write_control({Kind::end, call.feed->sent}, call.identity);
  } else {
    if (kind == Answer::result) change.qos.call = {Kind::result, call.feed->sent++};
    write(std::move(change), call.identity, 0, urgency_of(call));
  }
  if (kind == Answer::failure) ++counters().failed;
  if (kind != Answer::result) finish(call);
}

void ReplierCore::fail(ServedCall& call, dds::rpc::RemoteExceptionCode_t code) {
  rtps::Change reply = failed_reply(code);
  const Turn turn{node()};
  if (call.is_over) return;
  ++counters().failed;
  route(call);
  write(std::move(reply), call.identity, static_cast<std::uint32_t>(code));
  finish(call);
}

void ReplierCore::finish(ServedCall& call) {
  call.is_over = true;
  auto entry = running_.lower_bound(call.identity);
  while (entry->second.get() != &call) ++entry;
  running_.erase(entry);
  if (is_draining_) signal_work();
}

void ReplierCore::park(ServedCall& call, Sequel sequel) {
  const auto source = sequel.source;
  // It keeps the arguments for an operation that goes on after its call has been dropped.
  source->then([weak = call.weak_from_this(), arguments = sequel.arguments] {
    const auto waiting = weak.lock();
    if (waiting == nullptr || waiting->node->is_inherited()) return;
    const Turn turn{*waiting->node};
    waiting->is_source_ready = true;
    if (!waiting->is_over) waiting->replier->make_due(*waiting);
  });
  if (const Turn turn{node()}; !call.is_over) {
    call.sequel = std::move(sequel);
    return make_due(call);
  }
  source->cancel();
}

void ReplierCore::make_due(ServedCall& call) {
  if (!call.sequel || (call.is_wanted && !call.is_source_ready) || std::exchange(call.is_due, true)) return;
  due_.push_back(call.shared_from_this());
  has_due_ = true;
  signal_work();
}

// Unlike a reply, a result may not push out what a silent caller has yet to receive.
bool ReplierCore::may_send_result(ServedCall& call) {
  route(call);
  if (readers_.empty()) call.is_wanted = false;
  if (!call.is_wanted) return true;
  if (call.feed->sent == call.feed->granted) return false;
  call.awaits_room = !writer_->protocol().find(readers_.front())->has_room({});
  awaits_room_ = awaits_room_ || call.awaits_room;
  return !call.awaits_room;
}

bool ReplierCore::continue_next() {
  if (!has_due_) return false;
  std::shared_ptr<ServedCall> call;
  std::optional<Sequel> sequel;
  bool is_wanted = false;
  {
    const Turn turn{node()};
    if (due_.empty()) return false;
    call = std::move(due_.front());
    due_.pop_front();
    has_due_ = !due_.empty();
    call->is_due = false;
    if (call->feed && !may_send_result(*call)) return true;
    sequel = std::exchange(call->sequel, std::nullopt);
    call->is_source_ready = false;
    is_wanted = call->is_wanted;
    if (!is_wanted) {
      call->stop();
      finish(*call);
    }
  }
  if (is_wanted) run_guarded(*call, [&] { sequel->step(*call, *sequel->source); });
  park(*call, std::move(*sequel));
  return true;
}

void ReplierCore::abandon_call(ServedCall& call) {
  call.is_wanted = false;
  call.stop();
  make_due(call);
}

void ReplierCore::on_control(const rtps::Change& control) {
  const auto& request = control.qos.related_identity;
  if (!request || request->writer != control.identity.writer) return;
  const auto found = running_.find(*request);
  ServedCall* const call = found == running_.end() ? nullptr : found->second.get();

  if (control.qos.call->kind == Kind::credit && call != nullptr && call->feed) {
    call->feed->granted = control.qos.call->count;
    make_due(*call);
  } else if (control.qos.call->kind == Kind::cancel) {
    if (call != nullptr) return abandon_call(*call);
    const auto is_meant = [id = to_dds(*request)](const dds::SampleInfo& info) {
      return info.identity == id;
    };
    if (reader_->history().take_first(is_meant, node().now())) ++counters().cancelled;
  }
}

// What it left queued still runs, since it may have sent that and gone on purpose. A reply is still sent,
// should it have been lost and found again by then.
void ReplierCore::on_caller_lost(const rtps::Guid& writer) {
  for (const auto& [identity, call] : running_) {
    if (callers_.contains({identity.writer, writer})) call->feed ? abandon_call(*call) : call->stop();
  }
}

void ReplierCore::on_room() {
  if (!std::exchange(awaits_room_, false) && !is_draining_) return;
  for (const auto& [identity, call] : running_) {
    if (std::exchange(call->awaits_room, false)) make_due(*call);
  }
  signal_work();
}

void ReplierCore::on_timeout(rtps::Instant now) {
  using namespace std::chrono_literals;
  // Nothing announces that a silent caller has been waited for long enough.
  rtps::Instant next = is_draining_ ? now + 10ms : rtps::never;
  for (const auto& [identity, call] : running_) {
    if (call->deadline <= now) {
      abandon_call(*call);
    } else {
      next = std::min(next, call->deadline);
    }
  }
  on_room();
  std::erase_if(drain_watchers_, [](const auto& watcher) { return watcher(false); });
  review(now);
  // No oftener than this, since each time costs a look at every call.
  node().wake_by(*this, std::max(next, now + 1ms));
}

void ReplierCore::stop_calls() {
  const Turn turn{node()};
  is_closing_ = reader_ != nullptr && reader_->is_open();
  for (const auto& [identity, call] : running_) call->stop();
}

void ReplierCore::drop_calls() {
  for (const auto& watcher : std::exchange(drain_watchers_, {})) watcher(true);
  for (const auto& [identity, call] : std::exchange(running_, {})) {
    call->is_over = true;
    call->stop();
    if (auto sequel = std::exchange(call->sequel, std::nullopt))
      node().after_turn([dropped = std::move(*sequel)] { dropped.source->cancel(); });
  }
  due_.clear();
  is_closing_ = false;
  has_due_ = false;
  if (std::exchange(is_draining_, false)) signal_work();
  node().set_timer(*this, rtps::never);
}

}  // namespace wirecall::detail
