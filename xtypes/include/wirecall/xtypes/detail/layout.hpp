#pragma once

#include <wirecall/xtypes/detail/model.hpp>

// What a type looks like in XCDR. Each function takes a type that is resolved.
namespace wirecall::xtypes {

/// The size of a primitive, an enum, a bitmask or a bitset. Zero for any other type.
std::size_t scalar_size(const Type& type);
/// Final for what is not a struct or a union.
Extensibility extensibility_of(const Type& type);
/// Whether a sequence, an array or a map has a DHEADER.
bool is_delimited(const Type& collection);
/// Whether it is an array of arrays. Only the outermost has a DHEADER.
bool has_rows(const Type& collection);
/// The element behind all the dimensions of an array.
const Type& innermost(const Type& array);

}  // namespace wirecall::xtypes
