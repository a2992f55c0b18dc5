#pragma once

#include <wirecall/dds/settings.hpp>

namespace wirecall::detail {

/// `settings`, with what it leaves unset taken from the WIRECALL_* variables. Throws InvalidArgumentError
/// naming a variable that is wrong or unknown.
ParticipantSettings with_environment(ParticipantSettings settings);

/// Throws InvalidArgumentError naming a member that is wrong.
void check(const ParticipantSettings& settings);

}  // namespace wirecall::detail
