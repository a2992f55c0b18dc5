#pragma once

#include <string_view>

namespace wirecall::detail {

/// Whether `given` is likely to be a misspelling of `known`. Case and underscores are of no account. Beyond
/// those, one character may be wrong, missing, added or swapped with the next; in a long name, two.
bool is_near_miss(std::string_view given, std::string_view known);

}  // namespace wirecall::detail
