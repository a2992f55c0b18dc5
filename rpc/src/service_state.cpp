// The part of ServiceCore that finds out whether anything will run its operations, for `wirecall why`.
//
// A program may call `Server::run(max_wait)` in a loop, so a moment with no thread in it means nothing. The
// service therefore looks twice, and has the server tell it of the first run after each look. That costs such
// a loop one turn in half a second, and a server that stays in `run` nothing.

#include "server_core.hpp"
#include "service_core.hpp"

namespace wirecall::detail {
namespace {

constexpr int looks_until_unserved = 2;

}  // namespace

void ServiceCore::on_enabled() {
  ReplierCore::on_enabled();
  watch_server();
  if (is_paused_) review_soon();
}

void ServiceCore::watch_server() {
  if (server_ == nullptr || server_->params().pool() != 0) return;
  idle_looks_ = 0;
  look_at_ = node().now() + patience_;
  node().wake_by(*this, look_at_);
}

// Not at once, so that a service which pauses and resumes all the time does not flood discovery.
void ServiceCore::review_soon() {
  if (is_open()) node().wake_by(*this, node().now() + std::chrono::milliseconds{100});
}

void ServiceCore::note_run() {
  const Turn turn{node()};
  if (!is_open()) return;
  if (idle_looks_ == looks_until_unserved) {
    // The program takes longer between two runs than we thought, and must not be announced anew for each.
    patience_ *= 2;
    review_soon();
  }
  watch_server();
}

discovery::ServiceNote::State ServiceCore::review_state() {
  using enum discovery::ServiceNote::State;
  if (look_at_ <= node().now()) {
    const bool looks_again = !server_->watch_runs() && ++idle_looks_ < looks_until_unserved;
    look_at_ = looks_again ? node().now() + patience_ : rtps::never;
  }
  node().wake_by(*this, look_at_);
  if (idle_looks_ == looks_until_unserved) return server_->has_ever_served() ? no_longer_run : never_run;
  return is_paused_ ? paused : serving;
}

}  // namespace wirecall::detail
