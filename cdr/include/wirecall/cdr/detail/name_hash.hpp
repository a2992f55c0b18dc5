#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <string_view>

#include <wirecall/cdr/detail/member_info.hpp>

// Member ids are needed at compile time, where OpenSSL cannot run: hence this MD5 (RFC 1321) of names.
// Types are hashed with it too, which spares every program the megabyte and the time that loading OpenSSL
// takes.
namespace wirecall::cdr::detail {

inline constexpr std::array<std::uint32_t, 64> md5_sines{
    0xd76aa478, 0xe8c7b756, 0x242070db, 0xc1bdceee, 0xf57c0faf, 0x4787c62a, 0xa8304613, 0xfd469501,
    0x698098d8, 0x8b44f7af, 0xffff5bb1, 0x895cd7be, 0x6b901122, 0xfd987193, 0xa679438e, 0x49b40821,
    0xf61e2562, 0xc040b340, 0x265e5a51, 0xe9b6c7aa, 0xd62f105d, 0x02441453, 0xd8a1e681, 0xe7d3fbc8,
    0x21e1cde6, 0xc33707d6, 0xf4d50d87, 0x455a14ed, 0xa9e3e905, 0xfcefa3f8, 0x676f02d9, 0x8d2a4c8a,
    0xfffa3942, 0x8771f681, 0x6d9d6122, 0xfde5380c, 0xa4beea44, 0x4bdecfa9, 0xf6bb4b60, 0xbebfbc70,
    0x289b7ec6, 0xeaa127fa, 0xd4ef3085, 0x04881d05, 0xd9d4d039, 0xe6db99e5, 0x1fa27cf8, 0xc4ac5665,
    0xf4292244, 0x432aff97, 0xab9423a7, 0xfc93a039, 0x655b59c3, 0x8f0ccc92, 0xffeff47d, 0x85845dd1,
    0x6fa87e4f, 0xfe2ce6e0, 0xa3014314, 0x4e0811a1, 0xf7537e82, 0xbd3af235, 0x2ad7d2bb, 0xeb86d391};

/// Word `index` of `text` once it is padded to `word_count` words (RFC 1321 3.1, 3.2).
constexpr std::uint32_t md5_word(std::string_view text, std::size_t index, std::size_t word_count) {
  if (index == word_count - 2) return static_cast<std::uint32_t>(text.size() * 8);
  std::uint32_t word = 0;
  for (std::size_t byte = 0, at = index * 4; byte < 4 && at <= text.size(); ++byte, ++at) {
    const std::uint32_t octet = at < text.size() ? static_cast<std::uint8_t>(text[at]) : 0x80U;
    word |= octet << (8 * byte);
  }
  return word;
}

constexpr std::uint32_t md5_mix(std::size_t round, std::uint32_t b, std::uint32_t c, std::uint32_t d) {
  switch (round) {
    case 0: return (b & c) | (~b & d);
    case 1: return (b & d) | (c & ~d);
    case 2: return b ^ c ^ d;
    default: return c ^ (b | ~d);
  }
}

/// The digest, as little-endian words.
constexpr std::array<std::uint32_t, 4> md5_words(std::string_view name) {
  constexpr std::array<int, 16> shifts{7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21};
  const std::size_t word_count = ((name.size() + 8) / 64 + 1) * 16;
  std::array<std::uint32_t, 4> state{0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476};
  for (std::size_t block = 0; block < word_count; block += 16) {
    std::array<std::uint32_t, 16> words{};
    for (std::size_t i = 0; i < 16; ++i) words[i] = md5_word(name, block + i, word_count);
    auto [a, b, c, d] = state;
    for (std::size_t step = 0; step < 64; ++step) {
      const std::size_t round = step / 16;
      const std::size_t word = round == 0   ? step
                               : round == 1 ? 5 * step + 1
                               : round == 2 ? 3 * step + 5
                                            : 7 * step;
      const std::uint32_t sum = a + md5_mix(round, b, c, d) + md5_sines[step] + words[word % 16];
      a = d;
      d = c;
      c = b;
      b += std::rotl(sum, shifts[round * 4 + step % 4]);
    }
    state = {state[0] + a, state[1] + b, state[2] + c, state[3] + d};
  }
  return state;
}

/// The first four bytes of the MD5 of `name`, read little-endian: the HASH of DDS-RPC 7.5.1.1.2.
constexpr std::uint32_t name_hash(std::string_view name) { return md5_words(name)[0]; }

/// XTypes 7.3.1.2.1.1.
constexpr MemberId hashed_member_id(std::string_view name) { return name_hash(name) & max_member_id; }

}  // namespace wirecall::cdr::detail
