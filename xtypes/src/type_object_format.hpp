#pragma once

#include <wirecall/cdr/detail/name_hash.hpp>
#include <wirecall/xtypes/detail/type_object.hpp>

// The numbers of XTypes annex B that writing and reading share.
namespace wirecall::xtypes::format {

/// In the order of `Primitive`.
inline constexpr std::array<std::uint8_t, 15> primitives{0x01, 0x02, 0x10, 0x11, 0x0c, 0x0d, 0x03, 0x06,
                                                         0x04, 0x07, 0x05, 0x08, 0x09, 0x0a, 0x0b};

inline constexpr std::uint8_t no_type = 0x00;
inline constexpr std::uint8_t alias = 0x30;
inline constexpr std::uint8_t enumeration = 0x40;
inline constexpr std::uint8_t bitmask = 0x41;
inline constexpr std::uint8_t structure = 0x51;
inline constexpr std::uint8_t union_ = 0x52;
inline constexpr std::uint8_t bitset = 0x53;
// Each of these five is followed by the form whose bounds take more than an octet.
inline constexpr std::uint8_t string = 0x70;
inline constexpr std::uint8_t wide_string = 0x72;
inline constexpr std::uint8_t sequence = 0x80;
inline constexpr std::uint8_t array = 0x90;
inline constexpr std::uint8_t map = 0xa0;
inline constexpr std::uint8_t component = 0xb0;
/// Of a collection that is the same in both kinds of TypeObject.
inline constexpr std::uint8_t both_kinds = 0xf3;

/// The lowest two bits are one more than the TryConstruct.
namespace member {
inline constexpr std::uint16_t try_construct = 0x03;
inline constexpr std::uint16_t discard = 0x01;
inline constexpr std::uint16_t external = 0x04;
inline constexpr std::uint16_t optional = 0x08;
inline constexpr std::uint16_t must_understand = 0x10;
inline constexpr std::uint16_t key = 0x20;
inline constexpr std::uint16_t is_default = 0x40;
}  // namespace member

/// The lowest three bits are one for each Extensibility.
namespace type {
inline constexpr std::uint16_t nested = 0x08;
inline constexpr std::uint16_t hashed_ids = 0x10;
}  // namespace type

inline constexpr cdr::detail::MemberId minimal_information = 0x1001;
inline constexpr cdr::detail::MemberId complete_information = 0x1002;

/// For strings and sequences, which these formats do not bound.
inline constexpr cdr::detail::MemberInfo unbounded_member{};
inline constexpr cdr::detail::Site unbounded{&unbounded_member};

inline std::array<std::uint8_t, 14> equivalence_hash(cdr::Bytes bytes) {
  const auto words = cdr::detail::md5_words({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
  std::array<std::uint8_t, 14> hash{};
  for (std::size_t i = 0; i < hash.size(); ++i)
    hash[i] = static_cast<std::uint8_t>(words[i / 4] >> 8 * (i % 4));
  return hash;
}

/// The hash of a circle of types, from their objects with zeros in its place.
inline std::array<std::uint8_t, 14> component_hash(const std::vector<cdr::Buffer>& objects) {
  cdr::Buffer all;
  cdr::detail::Encoder out{all, cdr::Representation::xcdr2, std::endian::little};
  const std::size_t start = out.begin_delimited();
  out.put_count(objects.size(), unbounded);
  for (const cdr::Buffer& object : objects) out.put_aligned(object.bytes());
  out.end_delimited(start);
  return equivalence_hash(all.bytes());
}

}  // namespace wirecall::xtypes::format
