#pragma once

#include <optional>
#include <string>
#include <vector>

namespace wirecall::command {

enum class Exit { ok, failed, bad_input, not_found, timed_out };

/// The command line. Each command reads those that it offers.
struct Options {
  bool json = false;
  bool ros = false;
  std::optional<std::uint32_t> domain;
  std::optional<double> timeout;
  double wait = 0.5;
  bool is_quiet = false;

  /// A service's, or a topic's.
  std::string name;
  std::string instance;
  std::string operation;
  std::string arguments;

  std::string idl;
  std::vector<std::string> include_dirs;
  std::string mapping;
  std::string type;

  std::string kind = "services";
  bool watches = false;
  bool shows_all = false;
  bool prints_idl = false;
  bool is_reliable = false;
  std::optional<std::size_t> count;
  std::vector<std::size_t> sizes;
  double rate = 0;
  std::vector<std::uint32_t> other_domains;
};

Exit list(const Options& options);
Exit describe(const Options& options);
Exit call(const Options& options);
Exit ping(const Options& options);
Exit pong(const Options& options);
Exit why(const Options& options);
Exit echo(const Options& options);

/// Runs one, and reports what it throws.
Exit run(Exit (*command)(const Options&), const Options& options);
Exit report_failure(const Options& options, Exit status, const std::string& message);

}  // namespace wirecall::command
