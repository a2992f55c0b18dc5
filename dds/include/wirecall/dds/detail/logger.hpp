#pragma once

#include <wirecall/dds/settings.hpp>
#include <wirecall/rtps/detail/log.hpp>

namespace wirecall::detail {

/// Where a participant's log lines end up.
class Logger {
 public:
  explicit Logger(const ParticipantSettings& settings);

  void write(const std::vector<rtps::Log::Line>& lines) const;

 private:
  std::shared_ptr<spdlog::logger> logger_;
  LogLevel level_;
};

}  // namespace wirecall::detail
