#include "session.hpp"

#include <atomic>
#include <csignal>

#include <wirecall/ros2.hpp>
#include <wirecall/rpc/detail/namesakes.hpp>

namespace wirecall::command {
namespace {

std::atomic<bool> interrupted = false;

ParticipantSettings settings_for(const Options& options, std::optional<std::uint32_t> domain) {
  ParticipantSettings settings = options.ros ? ros2_settings() : ParticipantSettings{};
  if (domain) settings.domain = domain;
  settings.name = "wirecall";
  // What a log would warn of, a command says itself.
  if (std::getenv("WIRECALL_LOG") == nullptr) settings.log_level = LogLevel::error;
  return settings;
}

}  // namespace

Session::Session(const Options& given, std::optional<std::uint32_t> domain)
    : options{given},
      participant{settings_for(given, domain)},
      timeout{seconds(given.timeout.value_or(5))},
      directory{{.participant = participant, .timeout = timeout}} {}

bool Session::listen(Duration max_wait, const std::function<bool(detail::Node&)>& is_enough) const {
  constexpr std::chrono::milliseconds interrupt_delay{100};
  detail::Turn turn{node()};
  for (const rtps::Instant deadline = turn.deadline_after(max_wait); !is_interrupted();) {
    const rtps::Instant next = std::min(deadline, node().clock() + interrupt_delay);
    if (await_discovery(turn, node(), next, [&] { return is_enough && is_enough(node()); })) return true;
    if (next == deadline) break;
  }
  return false;
}

std::vector<SharedEndpoint> Session::endpoints() const {
  return look([](detail::Node& own) {
    std::vector<SharedEndpoint> found;
    for (const auto& [guid, entry] : own.discovery().endpoints().entries()) {
      if (entry.local == nullptr && !entry.is_retiring) found.push_back(entry.data);
    }
    return found;
  });
}

void catch_interrupts() {
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, [](int) { interrupted = true; });
}

bool is_interrupted() { return interrupted; }

void print_raw(const std::string& line) {
  fmt::print("{}\n", line);
  std::fflush(stdout);
}

void print_text(std::string_view line) { print_raw(idl::printable(line)); }

void print_lines(std::string_view text) {
  for (std::size_t end = 0; !text.empty(); text.remove_prefix(std::min(end + 1, text.size()))) {
    end = std::min(text.find('\n'), text.size());
    print_text(text.substr(0, end));
  }
}

void print_json(const Json& value) { print_raw(value.dump(-1, ' ', true, Json::error_handler_t::replace)); }

void print_table(const std::vector<std::vector<std::string>>& rows) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i)
      line += fmt::format("{:{}}  ", idl::printable(row[i]), widths[i]);
    print_text(line.substr(0, line.find_last_not_of(' ') + 1));
  }
}

std::string to_string(std::optional<Mapping> mapping) {
  return mapping ? detail::name_of(*mapping) : "unknown";
}

std::string ros_hint(const Session& session, const std::string& name) {
  const std::string send_goal = (name.starts_with('/') ? "" : "/") + name + "/_action/send_goal";
  if (std::ranges::any_of(session.services(),
                          [&](const FoundService& it) { return it.info.name == send_goal; }))
    return ". It is an action, whose services are below " + rtps::quote(name + "/_action");
  const bool has_variables =
      std::getenv("ROS_DOMAIN_ID") != nullptr || std::getenv("ROS_STATIC_PEERS") != nullptr;
  return has_variables && !session.options.ros ? ". The variables of ROS 2 apply only with --ros" : "";
}

std::vector<std::string> namesakes_among(const std::vector<FoundService>& services) {
  std::vector<std::string> warnings;
  for (auto later = services.begin(); later != services.end(); ++later) {
    const auto earlier = std::find_if(services.begin(), later, [&](const FoundService& it) {
      return detail::are_namesakes(*it.requests, *later->requests);
    });
    if (earlier != later) warnings.push_back(detail::explain_namesakes(*earlier->requests, *later->requests));
  }
  return warnings;
}

Exit report_failure(const Options& options, Exit status, const std::string& message) {
  constexpr std::array kinds{"", "failed", "bad_input", "not_found", "timed_out"};
  if (options.json) {
    print_json({{"error", kinds.at(static_cast<std::size_t>(status))}, {"message", message}});
    return status;
  }
  std::string_view rest = message;
  for (const char* start = "wirecall: "; !rest.empty(); start = "") {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    fmt::print(stderr, "{}{}\n", start, idl::printable(line));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
  }
  return status;
}

Exit run(Exit (*command)(const Options&), const Options& options) try {
  return command(options);
} catch (const NotFound& error) {
  return report_failure(options, Exit::not_found, error.what());
} catch (const InvalidArgumentError& error) {
  return report_failure(options, Exit::bad_input, error.what());
} catch (const dds::core::TimeoutError& error) {
  return report_failure(options, Exit::timed_out, error.what());
} catch (const std::exception& error) {
  return report_failure(options, Exit::failed, error.what());
}

}  // namespace wirecall::command
