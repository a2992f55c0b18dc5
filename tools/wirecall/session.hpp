#pragma once

#include <nlohmann/json.hpp>

#include <fmt/format.h>

#include <wirecall/dynamic.hpp>
#include <wirecall/objects.hpp>
#include <wirecall/objects/detail/survey.hpp>
#include <wirecall/xtypes/detail/names.hpp>

#include "commands.hpp"
#include "idl/idl.hpp"

// What all commands use.
namespace wirecall::command {

using Json = nlohmann::ordered_json;
using dds::core::InvalidArgumentError;
using detail::FoundService;
using detail::SharedEndpoint;

struct NotFound : std::runtime_error {
  using runtime_error::runtime_error;
};

/// A participant that hears of every endpoint of its domain, and has none of its own until it calls.
class Session {
 public:
  explicit Session(const Options& given) : Session{given, given.domain} {}
  Session(const Options& given, std::optional<std::uint32_t> domain);

  /// Until `is_enough`, which runs under the lock, or an interrupt. Returns `is_enough()`.
  bool listen(Duration max_wait, const std::function<bool(detail::Node&)>& is_enough = {}) const;
  /// Runs it under the lock.
  template <class Look>
  auto look(Look&& look) const {
    const detail::Turn turn{node()};
    return look(node());
  }

  std::vector<FoundService> services() const { return look(&detail::survey); }
  /// Others' only.
  std::vector<SharedEndpoint> endpoints() const;

  const Options& options;
  const DomainParticipant participant;
  /// That of the options, or else the default.
  const Duration timeout;
  const Directory directory;

 private:
  detail::Node& node() const { return *detail::Access::core(participant); }
};

inline Duration seconds(double count) { return std::chrono::duration<double>{count}; }

/// From now on SIGINT and SIGTERM only make `is_interrupted` true, so that others are told goodbye.
void catch_interrupts();
bool is_interrupted();

/// One line, in which nothing can act on a terminal.
void print_text(std::string_view line);
/// The same for several.
void print_lines(std::string_view text);
void print_json(const Json& value);
/// For JSON that is escaped already.
void print_raw(const std::string& line);
void print_table(const std::vector<std::vector<std::string>>& rows);

std::string to_string(std::optional<Mapping> mapping);

/// What to add to the message that nothing of that name was found. Empty unless ROS 2 explains it.
std::string ros_hint(const Session& session, const std::string& name);

/// A warning for each of these services whose instance name an earlier one has too.
std::vector<std::string> namesakes_among(const std::vector<FoundService>& services);

}  // namespace wirecall::command
