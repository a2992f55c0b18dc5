#pragma once

#include <wirecall/xtypes/detail/model.hpp>
#include <wirecall/xtypes/type_consistency.hpp>

namespace wirecall::xtypes {

/// Whether `uint8` passes for `octet` and `int8` for `char`. Cyclone 0.10 announces the one as the other.
enum class ByteKinds { alike, distinct };

/// Why a reader of one type cannot take the samples of the other (XTypes 7.2.4), with the member and the
/// rule. Nothing if it can. In XCDR1 an appendable type shows its end only if it is the whole sample.
std::optional<std::string> why_unassignable(const Type& reader, const Type& writer,
                                            const TypeConsistency& policy = {},
                                            cdr::Representation representation = cdr::Representation::xcdr2,
                                            ByteKinds bytes = ByteKinds::alike);

/// XCDR1, which every peer reads, if all within the type is final and nothing optional. Otherwise XCDR2.
cdr::Representation default_representation(const Type& type);

}  // namespace wirecall::xtypes
