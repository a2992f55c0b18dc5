#include <wirecall/dds/detail/checks.hpp>

#include "server_core.hpp"
#include "service_core.hpp"

namespace wirecall::detail {
namespace {

rtps::Instant time_at(const Node* home) {
  return home != nullptr ? home->clock() : std::chrono::steady_clock::now();
}

void wake_waiters_of(const std::shared_ptr<Node>& node) {
  if (node != nullptr) const Turn turn{*node};
}

}  // namespace

bool ServerCore::add(const std::shared_ptr<ServiceCore>& service) {
  std::unique_lock lock{mutex_};
  if (is_closed_) throw dds::core::AlreadyClosedError{"the server is closed; create a new one"};
  auto services = std::make_shared<Services>();
  std::ranges::remove_copy_if(*services_, std::back_inserter(*services), &Services::value_type::expired);
  const auto former_home = home_;
  if (services->empty()) home_ = service->node().shared_from_this();
  const bool is_at_home = home_.get() == &service->node();
  services->push_back(service);
  services_ = std::move(services);

  ++signals_;
  signalled_.notify_all();
  lock.unlock();
  wake_waiters_of(former_home);
  return is_at_home;
}

void ServerCore::wake() {
  std::unique_lock lock{mutex_};
  ++signals_;
  signalled_.notify_all();
  const auto home = home_;
  lock.unlock();
  wake_waiters_of(home);
}

void ServerCore::await_signal(Node* home, std::uint64_t seen, Duration max_wait) {
  const auto is_signalled = [&] { return signals_ != seen; };
  if (home != nullptr) {
    Turn turn{*home};
    if (!home->is_closed()) return void(turn.wait(turn.deadline_after(max_wait), is_signalled));
  }
  std::unique_lock lock{mutex_};
  signalled_.wait_for(lock, std::min<Duration>(max_wait, std::chrono::hours{1}).to_chrono(), is_signalled);
}

bool ServerCore::serve_until(Duration max_wait, transport::Condition is_done,
                             transport::Condition may_serve) {
  // Time is counted in steps, since the home, and with it the clock, may change.
  for (bool has_time = true;; has_time = max_wait != Duration::zero()) {
    std::unique_lock lock{mutex_};
    const std::uint64_t seen = signals_;
    const auto home = home_;
    const auto services = services_;
    lock.unlock();
    if (is_done()) return true;
    if (!has_time) return false;

    const rtps::Instant start = max_wait.is_infinite() ? rtps::never : time_at(home.get());
    bool served = false;
    for (const auto& weak : *services) {
      if (const auto service = may_serve() ? weak.lock() : nullptr) served = service->serve_one() || served;
    }
    if (!served) await_signal(home.get(), seen, max_wait);
    if (!max_wait.is_infinite()) max_wait = max_wait.to_chrono() - (time_at(home.get()) - start);
  }
}

void ServerCore::start_pool() try {
  check(params_.pool_settings());
  while (pool_.size() < params_.pool()) {
    pool_.emplace_back().start("wirecall-pool", params_.pool_settings(), [self = shared_from_this()] {
      self->serve_until(Duration::infinite(), [&] { return self->is_closed_.load(); }, [] { return true; });
    });
  }
} catch (const std::system_error& error) {
  throw dds::core::OutOfResourcesError{std::string{"the server's pool: "} + error.what()};
}

void ServerCore::run(Duration max_wait) {
  ++runners_;
  has_run_ = true;
  report_run();
  serve_until(max_wait, [&] { return is_stopping_ || is_closed_; }, [] { return true; });
  {
    const std::scoped_lock lock{mutex_};
    if (--runners_ != 0) return;
    is_stopping_ = false;
  }
  wake();  // a drain now has to serve
  report_run();
}

void ServerCore::report_run() {
  if (!is_watched_ || !is_watched_.exchange(false)) return;
  for (const auto& service : services()) service->note_run();
}

std::vector<std::shared_ptr<ServiceCore>> ServerCore::services() {
  const std::scoped_lock lock{mutex_};
  std::vector<std::shared_ptr<ServiceCore>> alive;
  for (const auto& weak : *services_) {
    if (auto service = weak.lock()) alive.push_back(std::move(service));
  }
  return alive;
}

bool ServerCore::drain(const std::vector<std::shared_ptr<ServiceCore>>& services, Duration max_wait) {
  for (const auto& service : services) service->begin_drain();
  const auto is_drained = [](const std::shared_ptr<ServiceCore>& service) {
    const Turn turn{service->node()};
    return service->is_drained();
  };
  return serve_until(
      max_wait, [&] { return std::ranges::all_of(services, is_drained); },
      [&] { return thread_count() == 0; });
}

void ServerCore::stop() {
  {
    const std::scoped_lock lock{mutex_};
    is_stopping_ = true;
  }
  wake();
}

void ServerCore::close() {
  std::unique_lock lock{mutex_};
  is_closed_ = true;
  const auto pool = std::exchange(pool_, {});  // its threads are waited for at the end
  lock.unlock();
  wake();
  for (const auto& service : services()) service->abandon();
}

}  // namespace wirecall::detail

namespace dds::rpc {

Server::Server(const ServerParams& params)
    : Handle{wirecall::detail::keep_open(std::make_shared<wirecall::detail::ServerCore>(params))} {
  core().start_pool();
}

// The server is kept while it runs, since an operation may destroy the handle.
void Server::run(Duration max_wait) { core().shared_from_this()->run(max_wait); }
void Server::stop() { core().stop(); }
bool Server::drain(Duration max_wait) {
  wirecall::detail::refuse_drain_in_handler();
  const bool is_done = core().drain(core().services(), max_wait);
  close();
  return is_done;
}

void Server::close() { core().close(); }

}  // namespace dds::rpc
