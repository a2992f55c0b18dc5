#pragma once

#include <bit>
#include <cstddef>

#include <wirecall/cdr/representation.hpp>

// The headers that XCDR puts around values, as far as writer and reader share them.
namespace wirecall::cdr::detail {

inline constexpr std::size_t encapsulation_size = 4;

/// The low byte of the encapsulation id (XTypes 7.6.3.1.2), as RTPS 10.5 and every peer number them.
constexpr std::uint8_t encapsulation_id(Representation representation, Extensibility kind,
                                        std::endian order) {
  const int xcdr1_id = kind == Extensibility::mutable_ ? 2 : 0;
  const int xcdr2_id = 6 + 2 * static_cast<int>(kind);
  const int id = representation == Representation::xcdr2 ? xcdr2_id : xcdr1_id;
  return static_cast<std::uint8_t>(order == std::endian::little ? id + 1 : id);
}

constexpr std::size_t max_alignment(Representation representation) {
  return representation == Representation::xcdr2 ? 4 : 8;
}

/// How an XCDR2 member header gives the member's size (XTypes 7.4.3.4.2). With the `counted` codes, the
/// member's own first word says how many units follow it.
enum class LengthCode : std::uint8_t { one, two, four, eight, separate, counted_1, counted_4, counted_8 };

constexpr LengthCode length_code_for(std::size_t size) {
  return size <= 8 ? static_cast<LengthCode>(std::countr_zero(size)) : LengthCode::separate;
}

namespace emheader {
inline constexpr std::uint32_t must_understand = 0x80000000;
inline constexpr int length_code_shift = 28;
}  // namespace emheader

/// XCDR1 member headers (XTypes 7.4.1.2.1).
namespace pid {
inline constexpr std::uint16_t mask = 0x3fff;
inline constexpr std::uint16_t must_understand = 0x4000;
inline constexpr std::uint16_t vendor_specific = 0x8000;
inline constexpr std::uint16_t max_short = 0x3f00;
inline constexpr std::uint16_t extended = 0x3f01;
inline constexpr std::uint16_t list_end = 0x3f02;
inline constexpr std::uint16_t ignore = 0x3f03;
inline constexpr std::uint16_t extended_length = 8;
/// An extended header has the same flags, at the top of its 32-bit id.
inline constexpr int extended_flag_shift = 16;
}  // namespace pid

}  // namespace wirecall::cdr::detail
