#pragma once

#include <string>

#include <wirecall/dds.hpp>

#include "compat.hpp"

// The two ends of the compatibility check. They may use only the API that the oldest release has.
namespace compat {

/// The client writes a Note on the topic of that name, and the server answers on the one with this suffix.
inline constexpr const char* answer_suffix = "_answers";

/// Serves until the client calls `quit`.
void run_server(const std::string& name);

/// Throws at the first result that is wrong.
void run_client(const std::string& name);

}  // namespace compat
