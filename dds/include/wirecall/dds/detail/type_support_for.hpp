#pragma once

#include <memory>

#include <wirecall/cdr/codec.hpp>
#include <wirecall/dds/detail/type_support.hpp>

namespace wirecall::detail {

// Temporaries are made on the heap, since a type with a large array would overflow the stack.
template <cdr::WireType T>
constexpr TypeSupport make_type_support() {
  TypeSupport type{
      .name = cdr::type_name<T>,
      .default_representation = cdr::default_representation<T>,
      .encode = [](const void* value,
                   cdr::Representation as) { return cdr::encode(*static_cast<const T*>(value), as); },
      .encode_default = [](cdr::Representation as) { return cdr::encode(*std::make_unique<T>(), as); },
      .decode =
          [](cdr::Bytes payload, void* value, const cdr::DecodeLimits& limits) {
            return cdr::decode(payload, *static_cast<T*>(value), limits);
          },
      .reset = [](void* value) { *static_cast<T*>(value) = std::move(*std::make_unique<T>()); }};
  if constexpr (cdr::is_keyed<T>) {
    type.instance_of_value = [](const void* value) { return cdr::key_hash(*static_cast<const T*>(value)); };
    type.instance_of_payload = [](cdr::Bytes payload,
                                  const cdr::DecodeLimits& limits) -> std::optional<cdr::KeyHash> {
      const auto value = std::make_unique<T>();
      if (cdr::decode(payload, *value, limits) != cdr::DecodeError::none) return std::nullopt;
      return cdr::key_hash(*value);
    };
    type.instance_of_key = &cdr::detail::key_hash_of_serialized_key<T>;
  }
  return type;
}

template <cdr::WireType T>
inline constexpr TypeSupport type_support_for = make_type_support<T>();

}  // namespace wirecall::detail
