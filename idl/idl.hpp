#pragma once

#include <functional>
#include <stdexcept>

#include <wirecall/xtypes/detail/model.hpp>

// The text forms of types, IDL, XML and XSD (XTypes 7.3), to the model and back.
namespace wirecall::idl {

using namespace xtypes;
// These two hide the public names.
using xtypes::Annotations;
using xtypes::Type;

namespace limits {
inline constexpr std::size_t file_size = std::size_t{8} << 20;
/// Read or made by macros, in all files.
inline constexpr std::size_t tokens = 1'000'000;
/// Of includes, macros, modules, types, inheritance and parentheses, each.
inline constexpr std::size_t nesting = 64;
/// Of one type, or operations of one interface.
inline constexpr std::size_t members = 4096;
inline constexpr std::uint64_t array_elements = std::uint64_t{1} << 28;
inline constexpr std::size_t name_length = 200;
}  // namespace limits

/// "file:line:column: error: what; remedy", then the line with a caret under the place.
std::string diagnostic(Position position, std::string_view severity, std::string_view message);

/// Text with its control characters made visible, so that it stays text on a terminal or in a comment.
std::string printable(std::string_view text);

/// `what()` is a whole diagnostic.
struct Error : std::runtime_error {
  Error(Position position, std::string_view message)
      : runtime_error{diagnostic(position, "error", message)}, reason{message} {}

  /// The message without its place.
  std::string reason;
};

/// The bytes of a regular file, or nothing if there is none. Of a file above the limit, only more than the
/// limit.
std::optional<std::string> read_file(const std::string& path);

struct Options {
  std::vector<std::string> include_dirs{};
  /// "NAME" or "NAME=TEXT".
  std::vector<std::string> defines{};
  Extensibility default_extensibility = Extensibility::final;
  std::function<std::optional<std::string>(const std::string& path)> read = read_file;
  /// Is given whole diagnostics.
  std::function<void(const std::string&)> warn = [](const std::string&) {};
};

enum class Form { idl, xml, xsd };

/// By its extension. Any other is IDL.
Form form_of(const std::string& path);

/// Reads a file in any form. Throws at the first error.
Model load(const std::string& path, const Options& options);

/// Writes declarations, each after what it uses. Only IDL has interfaces, and XSD has only types.
std::string write(const std::vector<Model::Entry>& entries, Form form);

/// Those of a model that was loaded, without the common types that it does not use.
std::vector<Model::Entry> entries_in_use(const Model& model);

/// Gives each member of a struct or union its id (XTypes 7.3.1.2.1.1), and throws if names or ids collide.
void finish_members(Declaration& declaration);

}  // namespace wirecall::idl
