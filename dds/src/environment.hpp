#pragma once

#include <wirecall/dds/settings.hpp>

namespace wirecall::detail {

/// `settings`, with what it leaves unset taken from the WIRECALL_* variables. Throws InvalidArgumentError
/// naming a variable that is wrong or misspelt. Other unknown variables may belong to a later version or to
/// another program, so they only set `warning`, which never has their values.
ParticipantSettings with_environment(ParticipantSettings settings, std::string& warning);

/// Throws InvalidArgumentError naming a member that is wrong.
void check(const ParticipantSettings& settings);

}  // namespace wirecall::detail
