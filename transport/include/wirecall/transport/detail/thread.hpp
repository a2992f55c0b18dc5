#pragma once

#include <pthread.h>

#include <optional>

#include <wirecall/transport/thread_settings.hpp>

namespace wirecall::transport {

/// A thread that takes none of the application's signals. `std::thread` cannot be given a stack size.
class Thread {
 public:
  Thread() = default;
  Thread(const Thread&) = delete;
  Thread& operator=(const Thread&) = delete;
  ~Thread() { finish(); }

  /// Throws `std::system_error`.
  void start(const char* name, const ThreadSettings& settings, std::function<void()> body);

  /// Waits for its end, unless it is the caller.
  void finish();

 private:
  std::optional<pthread_t> handle_;
};

}  // namespace wirecall::transport
