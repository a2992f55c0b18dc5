#pragma once

#include <condition_variable>
#include <mutex>

#include <spdlog/details/null_mutex.h>
#include <spdlog/logger.h>
#include <spdlog/sinks/base_sink.h>

#include "dds/expect.hpp"

namespace wirecall::test {

/// Collects the log of participants that run on real threads.
class CollectedLog final : public spdlog::sinks::base_sink<spdlog::details::null_mutex>,
                           public std::enable_shared_from_this<CollectedLog> {
 public:
  std::shared_ptr<spdlog::logger> logger() {
    return std::make_shared<spdlog::logger>("test", shared_from_this());
  }

  /// A line is written after its participant's lock is released. Other threads may by then have seen all that
  /// followed from the event, so the line has to be waited for.
  bool gets(std::string_view text) {
    std::unique_lock lock{lines_mutex_};
    return grown_.wait_for(lock, std::chrono::seconds{30}, [&] { return lines_with(lines_, text) != 0; });
  }

  bool has(std::string_view text) {
    const std::scoped_lock lock{lines_mutex_};
    return lines_with(lines_, text) != 0;
  }

 private:
  void sink_it_(const spdlog::details::log_msg& message) override {
    const std::scoped_lock lock{lines_mutex_};
    lines_.emplace_back(message.payload.begin(), message.payload.end());
    grown_.notify_all();
  }
  void flush_() override {}

  std::mutex lines_mutex_;
  std::condition_variable grown_;
  std::vector<std::string> lines_;
};

}  // namespace wirecall::test
