// What the holder of a future or a feed does with it.

#include <fmt/core.h>

#include <wirecall/dds/detail/identity.hpp>

#include "requester_core.hpp"
#include "served_call.hpp"

namespace wirecall::detail {
namespace {

/// The threads that the waiting one stands for.
struct HeldUp {
  bool listeners;
  const ServerCore* server;
};

/// Whether the request waits, in this very participant, for the thread that waits for its reply.
bool is_stuck(const Call& call, const HeldUp& held_up) {
  if (!call.attempt || (!held_up.listeners && held_up.server == nullptr)) return false;
  const auto found = call.node->readers.find(call.attempt->request_reader);
  if (found == call.node->readers.end() || found->second->owner() == nullptr) return false;
  ReaderCore& reader = *found->second;
  const bool is_ours =
      (held_up.listeners && reader.has_listener()) ||
      (held_up.server != nullptr && static_cast<EntityCore*>(reader.owner())->server() == held_up.server);
  return is_ours && reader.history().contains(to_dds(call.identity));
}

}  // namespace

bool NodeOutcome::await(Duration max_wait) {
  Turn turn{*node};
  is_watched = true;
  return turn.wait(turn.deadline_after(max_wait), [&] { return is_ready(); });
}

void NodeOutcome::then(std::function<void()> next) {
  const Turn turn{*node};
  is_watched = true;
  continuation = std::move(next);
  if (is_ready()) announce();
}

// Destructors and stop tokens cancel, and neither may throw in a child of fork().
void NodeOutcome::cancel() {
  if (node->is_inherited()) return;
  const Turn turn{*node};
  end(call_error<CancelledError>(Fate::never_sent, "the wait for a service was cancelled"));
}

void NodeOutcome::announce() {
  if (continuation) node->after_turn(std::exchange(continuation, {}));
}

void NodeOutcome::end(const std::exception_ptr& failure) {
  if (std::exchange(is_known, true)) return;
  error = failure;
  announce();
}

bool Call::await(Duration max_wait) {
  // A handler that waits for a limited time may only be polling.
  if (!max_wait.is_infinite()) return NodeOutcome::await(max_wait);
  Turn turn{*node};
  is_watched = true;
  const HeldUp held_up{node->listeners().is_running_on_this_thread(), server_held_up_by_this_thread()};
  turn.wait(rtps::never, [&] { return is_ready() || is_stuck(*this, held_up); });
  if (is_ready()) return true;
  throw dds::core::PreconditionNotMetError{
      "a handler waits for a reply from its own participant, which only this thread could give, after the "
      "handler has "
      "returned; serve with more threads, give that service another participant, or return the future"};
}

void Call::cancel() {
  if (node->is_inherited()) return;
  const Turn turn{*node};
  if (requester != nullptr) return requester->cancel(*this);
  end(call_error<CancelledError>(Fate::never_sent, "the call was cancelled; the request was never sent"));
}

bool advance_feed(Outcome& outcome) {
  Call& call = static_cast<Call&>(outcome);
  const Turn turn{*call.node};
  std::list<ReceivedSample>& results = call.feed->results;
  if (results.empty()) {
    if (call.error) std::rethrow_exception(call.error);
    return false;
  }
  call.reply = std::move(results.front());
  results.pop_front();
  if (call.requester != nullptr) call.requester->on_result_taken(call);
  return true;
}

void extract_reply(Outcome& outcome, void* reply, dds::SampleInfo& info) {
  const Call& call = static_cast<Call&>(outcome);
  if (!call.feed && call.error) std::rethrow_exception(call.error);
  info = call.reply.info;
  throw_remote_exception(info.remote_exception);
  const TypeSupport& type = *call.reply_type;
  const cdr::DecodeError error = type.decode(call.reply.payload.bytes(), reply, call.node->limits().decoding);
  if (error == cdr::DecodeError::none) return;
  const auto lock = call.node->lock();
  ++call.node->context().counters.dropped.undecodable_samples;
  throw dds::core::Error{
      fmt::format("the request ran, but its reply is no {}: {}; do both ends have the same type?", type.name,
                  describe(error))};
}

}  // namespace wirecall::detail
