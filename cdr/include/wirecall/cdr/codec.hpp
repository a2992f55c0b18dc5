#pragma once

#include <wirecall/cdr/buffer.hpp>
#include <wirecall/cdr/decode_limits.hpp>
#include <wirecall/cdr/description.hpp>
#include <wirecall/cdr/detail/collection_codec.hpp>
#include <wirecall/cdr/detail/key_codec.hpp>
#include <wirecall/cdr/detail/struct_codec.hpp>
#include <wirecall/cdr/detail/union_codec.hpp>
#include <wirecall/cdr/errors.hpp>
#include <wirecall/cdr/key_hash.hpp>
#include <wirecall/cdr/representation.hpp>

// Values to payloads and back. Nothing here has state, so any thread may call it.
namespace wirecall::cdr {

/// A struct or union for which `describe(wirecall::Type<T>)` is defined: see description.hpp.
template <class T>
concept WireType = requires { describe(Type<T>{}); } && (detail::Struct<T> || detail::Union<T>);

/// The scoped IDL name.
template <WireType T>
inline constexpr std::string_view type_name = detail::description_of<T>.name;

template <WireType T>
inline constexpr Extensibility extensibility_of = detail::extensibility<T>;

template <WireType T>
inline constexpr bool is_keyed = detail::key_count<T>() != 0;

/// XCDR1, which every peer reads, if all within `T` is final and nothing optional. Otherwise XCDR2. A
/// `@data_representation` overrides this.
template <WireType T>
inline constexpr Representation default_representation = detail::description_of<T>.allowed.choose(
    detail::is_wholly_final<T>() ? Representation::xcdr1 : Representation::xcdr2);

namespace detail {

/// Appends what `encode` returns, so that a buffer can be used again. If it throws, part has been appended.
template <WireType T>
void encode_into(Buffer& payload, const T& value, Representation representation = default_representation<T>,
                 std::endian order = std::endian::native) {
  if (representation == Representation::xml) throw_xml_needs_dynamic_data();
  Encoder out{payload, representation, order};
  out.begin_payload(extensibility<T>);
  Codec<T>::write(out, value, Site{});
  out.end_payload();
}

}  // namespace detail

/// The encapsulation header and the data, padded to four bytes. Throws `EncodeError` for a value that
/// breaks a bound or a range, an enum that is none of its enumerators, or a union that holds the wrong
/// branch.
template <WireType T>
Buffer encode(const T& value, Representation representation = default_representation<T>,
              std::endian order = std::endian::native) {
  Buffer payload;
  detail::encode_into(payload, value, representation, order);
  return payload;
}

/// Reads either representation in either byte order, replacing every described member of `value` and
/// reusing its memory. Bad bytes never throw; after an error, `value` is valid but holds anything.
template <WireType T>
[[nodiscard]] DecodeError decode(Bytes payload, T& value, const DecodeLimits& limits = {}) {
  detail::Decoder in{payload, extensibility_of<T>, limits};
  detail::read_whole(in, value, detail::Site{});
  return in.error();
}

/// All zeros for a type without a key. Throws `EncodeError` for a key that `encode` would refuse.
template <WireType T>
KeyHash key_hash([[maybe_unused]] const T& value) {
  if constexpr (is_keyed<T>) {
    return detail::hash_key(value);
  } else {
    return {};
  }
}

namespace detail {

/// The key members alone.
template <WireType T>
Buffer encode_key(const T& value, Representation representation, KeyForm form) {
  Buffer payload;
  Encoder out{payload, representation, std::endian::native};
  out.begin_payload(extensibility<T>);
  form == KeyForm::usual ? write_key<KeyForm::usual>(out, value, Site{})
                         : write_key<KeyForm::flat>(out, value, Site{});
  out.end_payload();
  return payload;
}

}  // namespace detail
}  // namespace wirecall::cdr
