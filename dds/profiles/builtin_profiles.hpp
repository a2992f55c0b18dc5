#pragma once

#include <optional>
#include <string>

namespace wirecall::profiles {

/// Whether the name is in one of the libraries that are built into RTI Connext.
bool is_in_builtin_library(std::string_view name);

/// That profile or snippet as a `<qos_profile>`, with those of its policies that are more than tuning.
/// Nothing if there is none of that name.
std::optional<std::string> builtin_profile(std::string_view name);

}  // namespace wirecall::profiles
