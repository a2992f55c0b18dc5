#include "names.hpp"

#include <fmt/core.h>

#include <wirecall/dds/detail/checks.hpp>
#include <wirecall/dds/errors.hpp>
#include <wirecall/objects/detail/survey.hpp>
#include <wirecall/xtypes/detail/names.hpp>

namespace wirecall::detail {

Names::Names(const std::string& name_space, const std::map<std::string, std::string>& aliases) {
  name_space_ = absolute(name_space);
  for (const auto& [from, to] : aliases) aliases_[absolute(from)] = absolute(to);
}

std::string Names::absolute(std::string_view name) const {
  check_name("service name", name);
  if (name.find("::") != std::string_view::npos)
    return fmt::format("/{}_Service",
                       with_underscores(std::string{name.substr(name.starts_with("::") ? 2 : 0)}));
  std::string path = name.starts_with('/') || name_space_ == "/" ? "" : name_space_;
  for (std::string_view rest = name; !rest.empty();) {
    const std::string_view step = rest.substr(0, rest.find('/'));
    rest.remove_prefix(std::min(step.size() + 1, rest.size()));
    if (step == "..") {
      if (path.empty())
        throw dds::core::InvalidArgumentError{
            fmt::format("the name {} leads above the root; remove a '..'", rtps::quote(name))};
      path.erase(path.rfind('/'));
    } else if (!step.empty() && step != ".") {
      path.append("/").append(step);
    }
  }
  return path.empty() ? "/" : path;
}

std::string Names::resolve(std::string_view name) const {
  const std::string_view suffix = name.ends_with(builtin_suffix) ? builtin_suffix : "";
  name.remove_suffix(suffix.size());
  std::string path = absolute(name);
  if (name.empty() || path == "/")
    throw dds::core::InvalidArgumentError{
        fmt::format("{} is no name of a service; give one such as \"/robot/drive\"", rtps::quote(name))};
  if (const auto alias = aliases_.find(path); alias != aliases_.end()) path = alias->second;
  return path.append(suffix);
}

}  // namespace wirecall::detail
