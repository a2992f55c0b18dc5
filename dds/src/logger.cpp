#include <cstdio>

#include <spdlog/logger.h>
#include <spdlog/pattern_formatter.h>
#include <spdlog/sinks/sink.h>

#include <wirecall/dds/detail/logger.hpp>
#include <wirecall/transport/detail/fork.hpp>

#include "environment.hpp"

namespace wirecall::detail {

namespace {

spdlog::level::level_enum to_spdlog(rtps::Log::Level level) {
  constexpr std::array levels{spdlog::level::debug, spdlog::level::info, spdlog::level::warn,
                              spdlog::level::err};
  return levels.at(static_cast<std::size_t>(level));
}

/// spdlog's own sinks for standard error share one mutex, which a child of fork() could inherit locked.
class StandardError final : public spdlog::sinks::sink {
  void log(const spdlog::details::log_msg& message) override {
    spdlog::memory_buf_t line;
    {
      // The formatter is not thread-safe, and it asks for the local time, which takes a lock of the C
      // library.
      const auto lock = transport::hold_off_fork();
      formatter_.format(message, line);
    }
    std::ignore = std::fwrite(line.data(), 1, line.size(), stderr);
    flush();
  }

  void flush() override { std::ignore = std::fflush(stderr); }
  // Nobody else has the logger, so nobody can ask for another format.
  void set_pattern(const std::string& /*pattern*/) override {}
  void set_formatter(std::unique_ptr<spdlog::formatter> /*formatter*/) override {}

  spdlog::pattern_formatter formatter_;
};

}  // namespace

Logger::Logger(const ParticipantSettings& settings)
    : logger_{settings.logger},
      level_{settings.log_level.value_or(settings.logger ? LogLevel::debug : LogLevel::warning)} {
  if (logger_ != nullptr) return;
  logger_ = std::make_shared<spdlog::logger>("wirecall", std::make_shared<StandardError>());
  logger_->set_level(spdlog::level::debug);
}

std::vector<rtps::Log::Line> Logger::select(rtps::Context& context, rtps::Instant now) {
  std::vector<rtps::Log::Line> selected;
  for (rtps::Log::Line& line : context.log.take()) {
    const auto rank = static_cast<std::size_t>(line.level);
    if (rank < static_cast<std::size_t>(level_) || !logger_->should_log(to_spdlog(line.level))) continue;
    Quota& quota = quotas_.at(rank);
    if (quota.ends <= now) quota = {now + std::chrono::seconds{1}};
    if (quota.used == context.limits.max_log_lines) {
      ++context.counters.dropped.log_lines;
      continue;
    }
    if (++quota.used == context.limits.max_log_lines)
      line.text += " (more lines in this second are left out: Limits::max_log_lines)";
    selected.push_back(std::move(line));
  }
  return selected;
}

void Logger::write(const std::vector<rtps::Log::Line>& lines) const {
  // As a plain string, never as a format.
  for (const auto& [level, text] : lines) logger_->log(to_spdlog(level), spdlog::string_view_t{text});
}

void warn_without_participant(const std::string& line) {
  std::string unknown_variables;
  const ParticipantSettings settings = with_environment({}, unknown_variables);
  if (settings.log_level.value_or(LogLevel::warning) <= LogLevel::warning)
    Logger{settings}.write({{rtps::Log::Level::warning, line}});
}

}  // namespace wirecall::detail
