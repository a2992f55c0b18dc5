#pragma once

#include <wirecall/cdr/buffer.hpp>
#include <wirecall/cdr/key_hash.hpp>

namespace wirecall::cdr::detail {

KeyHash md5(Bytes bytes);

/// A serialized key is the type's usual form without its other members. Cyclone 0.10 instead has the key
/// members flat: in the order of their ids, without headers. For most final types they are the same.
enum class KeyForm { usual, flat };

}  // namespace wirecall::cdr::detail
