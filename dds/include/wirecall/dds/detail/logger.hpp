#pragma once

#include <wirecall/dds/settings.hpp>
#include <wirecall/rtps/detail/context.hpp>
#include <wirecall/rtps/detail/time.hpp>

namespace wirecall::detail {

/// Where a participant's log lines end up.
class Logger {
 public:
  explicit Logger(const ParticipantSettings& settings);

  /// Takes the lines that are to be written: those of a wanted level, up to `Limits::max_log_lines`. It needs
  /// the participant's lock, and `write` must not have it.
  std::vector<rtps::Log::Line> select(rtps::Context& context, rtps::Instant now);
  void write(const std::vector<rtps::Log::Line>& lines) const;

 private:
  /// One level's lines in the present second.
  struct Quota {
    rtps::Instant ends;
    std::size_t used = 0;
  };

  std::array<Quota, 4> quotas_;
  std::shared_ptr<spdlog::logger> logger_;
  LogLevel level_;
};

/// Writes a line to standard error, unless WIRECALL_LOG asks for no warnings.
void warn_without_participant(const std::string& line);

}  // namespace wirecall::detail
