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

void ServerCore::run(Duration max_wait) {
  std::unique_lock lock{mutex_};
  ++runners_;
  // Time is counted in steps, since the home, and with it the clock, may change.
  for (bool has_time = true; has_time && !is_stopping_ && !is_closed_; lock.lock()) {
    const std::uint64_t seen = signals_;
    const auto home = home_;
    const auto services = services_;
    lock.unlock();

    const rtps::Instant start = time_at(home.get());
    bool served = false;
    for (const auto& weak : *services) {
      if (const auto service = weak.lock()) served = service->serve_one() || served;
    }
    if (!served) await_signal(home.get(), seen, max_wait);
    if (!max_wait.is_infinite()) max_wait = max_wait.to_chrono() - (time_at(home.get()) - start);
    has_time = max_wait != Duration::zero();
  }
  if (--runners_ == 0) is_stopping_ = false;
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
  const auto services = services_;
  lock.unlock();
  wake();
  for (const auto& weak : *services) {
    if (const auto service = weak.lock()) service->abandon();
  }
}

}  // namespace wirecall::detail

namespace dds::rpc {

Server::Server(const ServerParams& params)
    : Handle{wirecall::detail::keep_open(std::make_shared<wirecall::detail::ServerCore>(params))} {}

// The server is kept while it runs, since an operation may destroy the handle.
void Server::run(Duration max_wait) { core().shared_from_this()->run(max_wait); }
void Server::stop() { core().stop(); }
void Server::close() { core().close(); }

}  // namespace dds::rpc
