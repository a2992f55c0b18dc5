#pragma once

#include <wirecall/cdr/detail/decoder.hpp>
#include <wirecall/cdr/detail/encoder.hpp>
#include <wirecall/cdr/detail/reflection.hpp>

// Primitives, strings, enums, bitmasks and bitsets.
namespace wirecall::cdr::detail {

template <class>
inline constexpr bool never = false;

/// How a `T` is written and read (XTypes 7.4.3.5). Each kind of type has a specialisation, with:
///
///   min_size     the fewest bytes a value takes, in either representation
///   length_code  how an XCDR2 member header gives its size
///   write, read  `read` replaces all of the value, unless it fails
template <class T>
struct Codec {
  static_assert(never<T> || !std::is_enum_v<T>,
                "wirecall: this enum has no description; define describe(wirecall::Type<T>) to return "
                "wirecall::enumeration(...)");
  static_assert(never<T> || !Optional<T>,
                "wirecall: only a struct's member can be a std::optional, not an element or a branch");
  static_assert(std::is_enum_v<T> || Optional<T>,
                "wirecall: this type cannot go on the wire; use a primitive, std::string, std::vector, "
                "std::array or std::map, or define describe(wirecall::Type<T>) for it");

  // These keep the message above from drowning in others.
  static constexpr std::size_t min_size = 0;
  static constexpr LengthCode length_code = LengthCode::separate;
  static void write(Encoder&, const T&, Site);
  static void read(Decoder&, T&, Site);
};

template <Primitive T>
struct Codec<T> {
  static_assert(!std::is_same_v<T, long double> || sizeof(T) == 16,
                "wirecall: long double needs a platform on which it takes 16 bytes");

  static constexpr std::size_t min_size = sizeof(T);
  static constexpr LengthCode length_code = length_code_for(sizeof(T));

  static void write(Encoder& out, T value, Site) {
    if constexpr (std::is_same_v<T, long double>) {
      out.put_long_double(value);
    } else if constexpr (sizeof(T) == 1) {
      out.put(static_cast<std::uint8_t>(value));
    } else {
      out.put(value);
    }
  }

  static void read(Decoder& in, T& value, Site) {
    if constexpr (std::is_same_v<T, long double>) {
      value = in.get_long_double();
    } else if constexpr (std::is_same_v<T, bool>) {
      value = in.get_bool();
    } else if constexpr (std::is_same_v<T, std::byte>) {
      value = std::byte{in.get<std::uint8_t>()};
    } else {
      value = in.get<T>();
    }
  }
};

template <String T>
struct Codec<T> {
  static constexpr std::size_t min_size = 4;
  static constexpr LengthCode length_code = LengthCode::counted_1;

  static void write(Encoder& out, const T& value, Site site) { out.put_string(value, site); }
  static void read(Decoder& in, T& value, Site site) { in.get_string(value, site); }
};

template <Enum T>
struct Codec<T> {
  static constexpr unsigned bits = description_of<T>.bits;
  static constexpr const auto& enumerators = description_of<T>.enumerators;
  using Holder = std::conditional_t<bits <= 8, std::uint8_t,
                                    std::conditional_t<bits <= 16, std::uint16_t, std::uint32_t>>;

  // Peers differ on whether the holder is signed, so a value may fit it in either way.
  static_assert(bits >= 1 && bits <= 32 &&
                    std::all_of(enumerators.begin(), enumerators.end(),
                                [](const Enumerator<T>& known) {
                                  const auto number = static_cast<std::int64_t>(known.value);
                                  return number >> bits == 0 || number >> (bits - 1) == -1;
                                }),
                "wirecall: an enum's bit bound must be from 1 to 32, and hold each of its values");

  static constexpr std::size_t min_size = sizeof(Holder);
  static constexpr LengthCode length_code = length_code_for(sizeof(Holder));

  static void write(Encoder& out, T value, Site site) {
    for (const Enumerator<T>& known : enumerators) {
      if (known.value == value) return out.put(static_cast<Holder>(value));
    }
    throw_unknown_enumerator(site, description_of<T>.name, static_cast<std::int64_t>(value));
  }

  static void read(Decoder& in, T& value, Site) {
    const auto number = in.get<Holder>();
    for (const Enumerator<T>& known : enumerators) {
      if (static_cast<Holder>(known.value) == number) {
        value = known.value;
        return;
      }
    }
    in.reject(DecodeError::unknown_enumerator);
  }
};

template <Packed T>
struct Codec<T> {
  using Holder = typename decltype(describe(Type<T>{}))::HolderType;
  static constexpr std::size_t min_size = sizeof(Holder);
  static constexpr LengthCode length_code = length_code_for(sizeof(Holder));

  static void write(Encoder& out, const T& value, Site) { out.put(value.*description_of<T>.holder); }
  static void read(Decoder& in, T& value, Site) { value.*description_of<T>.holder = in.get<Holder>(); }
};

}  // namespace wirecall::cdr::detail
