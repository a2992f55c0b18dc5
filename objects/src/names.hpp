#pragma once

#include <map>
#include <string>

namespace wirecall::detail {

/// Resolves the names of services, as a shell does paths.
class Names {
 public:
  Names(const std::string& name_space, const std::map<std::string, std::string>& aliases);

  std::string resolve(std::string_view name) const;

 private:
  std::string absolute(std::string_view name) const;

  std::string name_space_ = "/";
  std::map<std::string, std::string> aliases_;
};

}  // namespace wirecall::detail
