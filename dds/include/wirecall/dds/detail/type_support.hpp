#pragma once

#include <optional>
#include <string_view>

#include <wirecall/cdr/buffer.hpp>
#include <wirecall/cdr/decode_limits.hpp>
#include <wirecall/cdr/errors.hpp>
#include <wirecall/cdr/key_hash.hpp>
#include <wirecall/cdr/representation.hpp>

namespace wirecall::detail {

/// A wire type with its C++ type erased, so that all but serialization is compiled once, in the library.
struct TypeSupport {
  std::string_view name;
  cdr::Representation default_representation;
  cdr::Buffer (*encode)(const void* value, cdr::Representation);
  cdr::Buffer (*encode_default)(cdr::Representation);
  cdr::DecodeError (*decode)(cdr::Bytes payload, void* value, const cdr::DecodeLimits&);
  void (*reset)(void* value);

  // Null for a keyless type.
  cdr::KeyHash (*instance_of_value)(const void* value) = nullptr;
  std::optional<cdr::KeyHash> (*instance_of_payload)(cdr::Bytes payload, const cdr::DecodeLimits&) = nullptr;
  std::optional<cdr::KeyHash> (*instance_of_key)(cdr::Bytes serialized_key,
                                                 const cdr::DecodeLimits&) = nullptr;

  bool is_keyed() const { return instance_of_value != nullptr; }
};

}  // namespace wirecall::detail
