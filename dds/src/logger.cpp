#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <wirecall/dds/detail/logger.hpp>

namespace wirecall::detail {

Logger::Logger(const ParticipantSettings& settings)
    : logger_{settings.logger},
      level_{settings.log_level.value_or(settings.logger ? LogLevel::debug : LogLevel::warning)} {
  if (logger_ != nullptr) return;
  logger_ = std::make_shared<spdlog::logger>("wirecall", std::make_shared<spdlog::sinks::stderr_sink_mt>());
  logger_->set_level(spdlog::level::debug);
}

void Logger::write(const std::vector<rtps::Log::Line>& lines) const {
  constexpr std::array levels{spdlog::level::debug, spdlog::level::info, spdlog::level::warn,
                              spdlog::level::err};
  for (const auto& [level, text] : lines) {
    const auto rank = static_cast<std::size_t>(level);
    // As a plain string, never as a format.
    if (rank >= static_cast<std::size_t>(level_)) logger_->log(levels.at(rank), spdlog::string_view_t{text});
  }
}

}  // namespace wirecall::detail
