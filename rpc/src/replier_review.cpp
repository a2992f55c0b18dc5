// The part of ReplierCore that tells others its state, and notices another replier with its instance name.

#include <wirecall/rpc/detail/namesakes.hpp>

#include "replier_core.hpp"

namespace wirecall::detail {
namespace {

/// A predecessor has this long to drain or to end before it counts as a second instance.
constexpr std::chrono::seconds handover_time{6};

/// A small node saves the code, and leaves the warning to its clients.
#ifdef WIRECALL_SMALL_NODE
constexpr bool seeks_namesakes = false;
#else
constexpr bool seeks_namesakes = true;
#endif

}  // namespace

// The servers of one topic ignore each other, as its clients do. A made-up topic with the instance's name in
// it introduces only those that have the same name.
void ReplierCore::on_enabled() {
  if (!seeks_namesakes || settings_.instance_name.empty()) return;
  node().discovery().watch(settings_.request_topic_name + '#' + settings_.instance_name, node().now());
  seek_namesake_at_ = node().now() + handover_time;
  node().wake_by(*this, seek_namesake_at_);
}

void ReplierCore::review(rtps::Instant now) {
  if (!is_open()) return;
  announce(is_draining_ ? discovery::ServiceNote::State::draining : review_state());
  if (!seeks_namesakes) return;
  if (now < seek_namesake_at_) return node().wake_by(*this, seek_namesake_at_);

  seek_namesake_at_ = rtps::never;
  const discovery::EndpointTable& endpoints = node().discovery().endpoints();
  const discovery::EndpointData& own = *endpoints.entries().at(reader_->guid()).data;
  for (const auto* other : endpoints.on_topic(own.topic_name)) {
    // One that died early in the handover is still known, but has not been heard since.
    const bool is_alive = other->local != nullptr || now - other->peer->last_heard < handover_time / 2;
    if (is_alive && !is_draining_ && are_namesakes(own, *other->data))
      return node().context().log.warning(explain_namesakes(own, *other->data));
  }
}

}  // namespace wirecall::detail
