#pragma once

#include <wirecall/rtps/detail/change.hpp>

namespace wirecall::rtps {

/// What `write_inline_qos` will write.
std::size_t inline_qos_size(const InlineQos& qos);

/// Writes nothing if there is nothing to say.
void write_inline_qos(Buffer& out, const InlineQos& qos);

/// Reads the list that `in` is at, and fails `in` if it is malformed.
/// False if a parameter that must be understood is not.
bool read_inline_qos(ByteReader& in, bool from_wirecall, InlineQos& qos);

}  // namespace wirecall::rtps
