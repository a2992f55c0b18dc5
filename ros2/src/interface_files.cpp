#include <cstdlib>
#include <filesystem>

#include <fmt/core.h>

#include <wirecall/ros2/detail/interface_files.hpp>
#include <wirecall/rpc/detail/ros2_names.hpp>
#include <wirecall/xtypes/detail/model.hpp>

namespace wirecall::detail::ros2 {
namespace {

std::vector<std::string> split(std::string_view text, std::string_view separator) {
  std::vector<std::string> parts;
  while (!text.empty()) {
    const std::string_view part = text.substr(0, text.find(separator));
    if (!part.empty()) parts.emplace_back(part);
    text.remove_prefix(std::min(part.size() + separator.size(), text.size()));
  }
  return parts;
}

}  // namespace

std::optional<DynamicType> find_installed_type(const std::string& type_name) {
  const std::string name = scoped_name(type_name);
  const std::vector<std::string> parts = split(name, "::");
  // The name comes from a peer, and must not lead to any other file.
  if (name == type_name || parts.size() != 3 || !std::ranges::all_of(parts, xtypes::is_identifier))
    return std::nullopt;
  const std::string& kind = parts[1];
  if (kind != "msg" && kind != "srv" && kind != "action") return std::nullopt;
  // A file's own name has no underscore, so what follows one names a part of a service or an action.
  const std::string stem = kind == "msg" ? parts[2] : parts[2].substr(0, parts[2].find('_'));

  const char* const prefixes = std::getenv("AMENT_PREFIX_PATH");
  LoadOptions options{.include_dirs = split(prefixes != nullptr ? prefixes : "", ":"),
                      .mapping = Mapping::ros2};
  for (std::string& folder : options.include_dirs) folder += "/share";
  for (const std::string& folder : options.include_dirs) {
    for (const std::string_view extension : {std::string_view{kind}, std::string_view{"idl"}}) {
      const std::string path = fmt::format("{}/{}/{}/{}.{}", folder, parts[0], kind, stem, extension);
      if (std::error_code error; std::filesystem::is_regular_file(path, error))
        return DynamicType::load(path, name, options);
    }
  }
  return std::nullopt;
}

}  // namespace wirecall::detail::ros2
