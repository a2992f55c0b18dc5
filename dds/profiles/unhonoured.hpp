#pragma once

#include "policies.hpp"

// What wirecall does not implement, and whether each such thing may be skipped or must be refused.
namespace wirecall::profiles {

/// Whether it is a vendor's own policy that can change which samples arrive, so that its fields must be
/// looked at.
bool is_vendors_policy(std::string_view name);

/// Skips a policy that only tunes another stack. Throws for any other, which may be a misspelling.
void skip_tuning(const Documents& documents, Element policy, Skipped& skipped);

/// A profile does not make the participant, so its settings are skipped. This throws for those that protect
/// or separate a participant's traffic.
void skip_participant(const Documents& documents, Element participant, Skipped& skipped);

/// Skips or refuses each field that is left.
void finish(const Fields& fields, Skipped& skipped);

}  // namespace wirecall::profiles
