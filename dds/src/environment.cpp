#include "environment.hpp"

#include <unistd.h>

#include <algorithm>
#include <charconv>

#include <fmt/core.h>

#include <wirecall/dds/detail/checks.hpp>
#include <wirecall/dds/errors.hpp>
#include <wirecall/rtps/detail/log.hpp>
#include <wirecall/rtps/detail/vendor.hpp>
#include <wirecall/transport/detail/ports.hpp>

#include "near_miss.hpp"

namespace wirecall::detail {
namespace {

using dds::core::InvalidArgumentError;
using transport::Ports;

constexpr std::string_view blanks = " \t\r\n";

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

constexpr std::chrono::microseconds longest_spin = std::chrono::seconds{1};

std::uint32_t parse_number(std::string_view variable, std::string_view text, std::string_view what,
                           std::int64_t most) {
  std::uint32_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error == std::errc{} && end == text.data() + text.size() && number <= most) return number;
  throw InvalidArgumentError{
      fmt::format("{}: {} is not {}; give a number from 0 to {}", variable, rtps::quote(text), what, most)};
}

LogLevel parse_log_level(std::string_view text) {
  constexpr std::array<std::string_view, 5> names{"debug", "info", "warning", "error", "off"};
  std::string name{text};
  for (char& c : name) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  const auto* found = std::ranges::find(names, name == "warn" ? "warning" : name);
  if (found != names.end()) return static_cast<LogLevel>(found - names.begin());
  throw InvalidArgumentError{fmt::format(
      "WIRECALL_LOG: {} is not a level; give debug, info, warning, error or off", rtps::quote(text))};
}

bool parse_switch(std::string_view variable, std::string_view text) {
  if (text == "0" || text == "1") return text == "1";
  throw InvalidArgumentError{
      fmt::format("{}: {} is neither on nor off; give 1 or 0", variable, rtps::quote(text))};
}

std::vector<std::string> parse_list(std::string_view variable, std::string_view text) {
  std::vector<std::string> items;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::min(text.find_first_of(",; \t\r\n", start), text.size());
    if (end > start) items.emplace_back(text.substr(start, end - start));
    start = end + 1;
  }
  if (items.empty()) {
    throw InvalidArgumentError{fmt::format(
        "{}: {} names nothing; list names with commas between, or unset it", variable, rtps::quote(text))};
  }
  return items;
}

constexpr std::string_view variable_prefix = "WIRECALL_";

/// What follows the prefix in each variable that `apply` knows.
constexpr std::array<std::string_view, 7> known_variables{"DOMAIN",  "INTERFACES", "PEERS", "IPV6",
                                                          "SPIN_US", "PCAP",       "LOG"};

/// Returns whether the variable is a setting.
bool apply(std::string_view name, std::string_view value, ParticipantSettings& settings) {
  if (name == "WIRECALL_DOMAIN") {
    if (!settings.domain) settings.domain = parse_number(name, value, "a domain", Ports::max_domain);
  } else if (name == "WIRECALL_INTERFACES") {
    if (!settings.interfaces) settings.interfaces = parse_list(name, value);
  } else if (name == "WIRECALL_PEERS") {
    if (!settings.peers) settings.peers = parse_list(name, value);
  } else if (name == "WIRECALL_IPV6") {
    if (!settings.ipv6) settings.ipv6 = parse_switch(name, value);
  } else if (name == "WIRECALL_SPIN_US") {
    if (!settings.spin)
      settings.spin =
          std::chrono::microseconds{parse_number(name, value, "a time to poll for", longest_spin.count())};
  } else if (name == "WIRECALL_PCAP") {
    if (!settings.capture_file) settings.capture_file = value;
  } else if (name == "WIRECALL_LOG") {
    if (!settings.log_level) settings.log_level = parse_log_level(value);
  } else {
    return false;
  }
  return true;
}

void refuse_misspelling(std::string_view name) {
  for (const std::string_view known : known_variables) {
    if (!is_near_miss(name.substr(variable_prefix.size()), known)) continue;
    throw InvalidArgumentError{fmt::format(
        "the environment variable {} is not a setting, and probably means WIRECALL_{}; rename it or "
        "unset it",
        rtps::quote(name), known)};
  }
}

/// Build systems use these, and they are often still set when the program runs.
bool is_for_building(std::string_view name) {
  return name == "WIRECALL_ROOT" || name == "WIRECALL_DIR" || name == "WIRECALL_IDL_EXECUTABLE" ||
         name.starts_with("WIRECALL_BUILD_");
}

void check(const Limits& limits) {
  const std::pair<const char*, bool> are_zero[] = {
      {"max_sample_size", limits.max_sample_size == 0},
      {"max_history_samples", limits.max_history_samples == 0},
      {"max_history_bytes", limits.max_history_bytes == 0},
      {"max_silence", limits.max_silence == Duration::zero()},
      {"send_window", limits.send_window == 0U},
      {"max_reorder_samples", limits.max_reorder_samples == 0},
      {"max_lost_writers", limits.max_lost_writers == 0},
      {"max_participants", limits.max_participants == 0},
      {"max_remote_endpoints", limits.max_remote_endpoints == 0},
      {"max_probed_participants", limits.max_probed_participants == 0},
      {"max_pending_calls", limits.max_pending_calls == 0},
      {"max_caller_identities", limits.max_caller_identities == 0},
      {"max_remote_endpoint_bytes", limits.max_remote_endpoint_bytes == 0},
      {"max_queued_requests", limits.max_queued_requests == 0},
      {"feed_window", limits.feed_window == 0},
      {"socket_buffer", limits.socket_buffer == 0},
      {"max_log_lines", limits.max_log_lines == 0},
  };
  for (const auto& [name, is_zero] : are_zero) {
    if (is_zero) throw InvalidArgumentError{fmt::format("Limits::{} is zero; give a positive value", name)};
  }
  for (const auto& [name, value] : {std::pair{"max_sample_size", limits.max_sample_size},
                                    {"feed_window", limits.feed_window},
                                    {"socket_buffer", limits.socket_buffer}}) {
    if (value > std::size_t{1} << 30)
      throw InvalidArgumentError{fmt::format("Limits::{} is above 2^30; lower it", name)};
  }
  // Half of it is kept for samples that are next in line.
  if (limits.max_reorder_bytes / 2 < limits.max_sample_size) {
    throw InvalidArgumentError{"Limits::max_reorder_bytes must be at least twice Limits::max_sample_size"};
  }
}

}  // namespace

ParticipantSettings with_environment(ParticipantSettings settings, std::string& warning) {
  // Kubernetes alone sets seven for each port of a service that is called wirecall.
  constexpr std::size_t most_shown = 16;
  std::size_t unknown_count = 0;
  std::string unknown;
  for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
    const std::string_view variable = *entry;
    const std::size_t equals = variable.find('=');
    if (!variable.starts_with(variable_prefix) || equals == std::string_view::npos) continue;
    const std::string_view name = variable.substr(0, equals);
    const std::string_view value = trimmed(variable.substr(equals + 1));
    if (value.empty() || is_for_building(name) || apply(name, value, settings)) continue;
    refuse_misspelling(name);
    if (++unknown_count <= most_shown) unknown.append(unknown.empty() ? "" : ", ").append(rtps::quote(name));
  }
  if (unknown_count != 0) {
    warning = fmt::format(
        "ignoring {}{} in the environment, since this version has no such setting; the settings are "
        "WIRECALL_DOMAIN, WIRECALL_INTERFACES, WIRECALL_PEERS, WIRECALL_IPV6, WIRECALL_SPIN_US, "
        "WIRECALL_PCAP "
        "and WIRECALL_LOG",
        unknown, unknown_count > most_shown ? " and more" : "");
  }
  return settings;
}

void check(const ParticipantSettings& settings) {
  if (settings.domain > Ports::max_domain) {
    throw InvalidArgumentError{fmt::format("ParticipantSettings::domain is {}; give a number from 0 to {}",
                                           *settings.domain, Ports::max_domain)};
  }
  if (settings.lease < std::chrono::milliseconds{100}) {
    throw InvalidArgumentError{"ParticipantSettings::lease is too short to keep; give at least 100 ms"};
  }
  if (settings.vendor_id == rtps::VendorId{} || settings.vendor_id == rtps::fast_dds_vendor_id ||
      settings.vendor_id == rtps::cyclone_vendor_id) {
    throw InvalidArgumentError{
        "ParticipantSettings::vendor_id would have other stacks take us for Fast DDS or Cyclone DDS; choose "
        "another"};
  }
  if (settings.spin > Duration{longest_spin})
    throw InvalidArgumentError{"ParticipantSettings::spin is too long; give at most 1 s"};
  check_name("participant name", settings.name);
  check(settings.limits);
  check(settings.threads);
}

}  // namespace wirecall::detail
