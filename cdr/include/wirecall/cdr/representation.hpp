#pragma once

#include <cstdint>

namespace wirecall::cdr {

/// The versions of Extended CDR, numbered as in the DataRepresentation QoS (XTypes 7.6.3.1).
enum class Representation : std::int16_t { xcdr1 = 0, xcdr2 = 2 };

/// How a type may change and still be read: not at all, at its end, or anywhere (XTypes 7.2.3).
enum class Extensibility { final, appendable, mutable_ };

}  // namespace wirecall::cdr
