#include <csignal>
#include <memory>
#include <system_error>
#include <utility>

#include <wirecall/transport/detail/thread.hpp>

namespace wirecall::transport {
namespace {

using Body = std::function<void()>;

void* run(void* body) {
  (*std::unique_ptr<Body>{static_cast<Body*>(body)})();
  return nullptr;
}

}  // namespace

void Thread::start(const char* name, const ThreadSettings& settings, std::function<void()> body) {
  auto whole = std::make_unique<Body>([name, on_start = settings.on_start, body = std::move(body)] {
    if (on_start) on_start(name);
    body();
  });

  sigset_t blocked;
  sigset_t previous;
  sigfillset(&blocked);
  for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL}) sigdelset(&blocked, fault);
  pthread_sigmask(SIG_SETMASK, &blocked, &previous);

  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_t handle{};
  int error = settings.stack_size == 0 ? 0 : pthread_attr_setstacksize(&attributes, settings.stack_size);
  if (error == 0) error = pthread_create(&handle, &attributes, &run, whole.get());
  pthread_attr_destroy(&attributes);
  pthread_sigmask(SIG_SETMASK, &previous, nullptr);

  if (error != 0) {
    throw std::system_error{
        error, std::generic_category(),
        "cannot start a thread; check ThreadSettings::stack_size and the system's limits"};
  }
  [[maybe_unused]] const Body* now_the_threads = whole.release();
  handle_ = handle;
  pthread_setname_np(handle, name);
}

void Thread::finish() {
  if (const auto handle = std::exchange(handle_, std::nullopt))
    pthread_equal(*handle, pthread_self()) != 0 ? pthread_detach(*handle) : pthread_join(*handle, nullptr);
}

}  // namespace wirecall::transport
