#pragma once

#include <cstdint>

namespace wirecall::cdr {

/// The forms of data on the wire, numbered as in the DataRepresentation QoS (XTypes 7.6.3.1). Only
/// `DynamicData` can take the form of XML.
enum class Representation : std::int16_t { xcdr1 = 0, xml = 1, xcdr2 = 2 };

/// How a type may change and still be read: not at all, at its end, or anywhere (XTypes 7.2.3).
enum class Extensibility { final, appendable, mutable_ };

/// What a reader does with a value that its own type cannot hold, such as a string over its bound: it drops
/// the sample, gives the member its default, or cuts it to the bound (XTypes 7.2.2.7).
enum class TryConstruct : std::uint8_t { discard, use_default, trim };

}  // namespace wirecall::cdr
