#pragma once

#include <ostream>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include <wirecall/cdr/codec.hpp>

namespace wirecall::cdr {

inline std::ostream& operator<<(std::ostream& out, DecodeError error) { return out << describe(error); }

inline constexpr auto xcdr1 = Representation::xcdr1;
inline constexpr auto xcdr2 = Representation::xcdr2;
inline constexpr auto little = std::endian::little;
inline constexpr auto big = std::endian::big;

/// In groups of four bytes.
inline std::string to_hex(Bytes bytes) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string text;
  for (std::size_t index = 0; index < bytes.size(); ++index) {
    if (index != 0 && index % 4 == 0) text += ' ';
    text += {digits[bytes[index] / 16], digits[bytes[index] % 16]};
  }
  return text;
}

inline std::vector<std::uint8_t> from_hex(std::string text) {
  std::erase(text, ' ');
  std::vector<std::uint8_t> bytes(text.size() / 2);
  for (std::size_t index = 0; index < bytes.size(); ++index) {
    bytes[index] = static_cast<std::uint8_t>(std::stoul(text.substr(2 * index, 2), nullptr, 16));
  }
  return bytes;
}

template <class T>
T decoded(Bytes payload, T value = {}) {
  EXPECT_EQ(decode(payload, value), DecodeError::none) << to_hex(payload);
  return value;
}

template <class T>
DecodeError error_of(Bytes payload, const DecodeLimits& limits = {}) {
  T value{};
  return decode(payload, value, limits);
}

/// Calls `check(representation, order)` for all four.
template <class Check>
void in_every_encoding(Check check) {
  for (const Representation representation : {xcdr1, xcdr2}) {
    for (const std::endian order : {little, big}) check(representation, order);
  }
}

}  // namespace wirecall::cdr
