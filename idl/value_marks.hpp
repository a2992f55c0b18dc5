#pragma once

#include "annotations.hpp"

// The annotations that say which values a type or a member has.
namespace wirecall::idl {

/// Takes `@range`, `@min` and `@max`. Each replaces that end of `outer`. The result is empty if none is
/// given.
Range take_range(Marks& marks, const Type& type, const Range* outer);

/// Takes `@default`, which must be within `range` if that is not null.
std::optional<Default> take_default(Marks& marks, const Type& type, const Range* range);

TryConstruct take_try_construct(Marks& marks, const Type& type);

/// Takes `@data_representation`, also as Connext and OpenDDS spell it.
cdr::detail::RepresentationSet take_representations(Marks& marks);

}  // namespace wirecall::idl
