#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <string_view>
#include <type_traits>

#include <wirecall/cdr/buffer.hpp>

// Numbers, strings and padding in either byte order: what RTPS messages and both XCDR versions are made of.
namespace wirecall::cdr::detail {

template <class T>
concept Number = std::is_arithmetic_v<T> && !std::is_same_v<T, bool>;

template <Number T>
T byte_swapped(T value) {
  if constexpr (sizeof(T) == 1) {
    return value;
  } else if constexpr (sizeof(T) == 2) {
    return std::bit_cast<T>(__builtin_bswap16(std::bit_cast<std::uint16_t>(value)));
  } else if constexpr (sizeof(T) == 4) {
    return std::bit_cast<T>(__builtin_bswap32(std::bit_cast<std::uint32_t>(value)));
  } else {
    return std::bit_cast<T>(__builtin_bswap64(std::bit_cast<std::uint64_t>(value)));
  }
}

/// The bytes that take `offset` to a multiple of `alignment`, a power of two.
constexpr std::size_t padding_for(std::size_t offset, std::size_t alignment) {
  return (0 - offset) & (alignment - 1);
}

/// Reads untrusted bytes. Running past the end is remembered, and every later read gives zero or nothing,
/// so a parser reads all its fields and asks `ok()` once.
class ByteReader {
 public:
  ByteReader(Bytes bytes, std::endian order) : bytes_{bytes}, order_{order} {}

  bool ok() const { return ok_; }
  std::endian order() const { return order_; }
  std::size_t position() const { return position_; }
  std::size_t remaining() const { return bytes_.size() - position_; }
  Bytes rest() const { return bytes_.subspan(position_); }

  void fail() {
    ok_ = false;
    position_ = bytes_.size();
  }

  Bytes take(std::size_t count) {
    if (count > remaining()) {
      fail();
      return {};
    }
    return bytes_.subspan(std::exchange(position_, position_ + count), count);
  }

  void align(std::size_t alignment) { take(padding_for(position_, alignment)); }

  template <Number T>
  T read() {
    T value{};
    if (const Bytes raw = take(sizeof value); !raw.empty()) std::memcpy(&value, raw.data(), sizeof value);
    return order_ == std::endian::native ? value : byte_swapped(value);
  }

  template <std::size_t N>
  std::array<std::uint8_t, N> read_octets() {
    std::array<std::uint8_t, N> octets{};
    if (const Bytes raw = take(N); !raw.empty()) std::memcpy(octets.data(), raw.data(), N);
    return octets;
  }

  /// A length that counts the final NUL, then the characters.
  std::string_view read_string() {
    const Bytes raw = take(read<std::uint32_t>());
    if (raw.empty() || raw.back() != 0) {
      fail();
      return {};
    }
    return {reinterpret_cast<const char*>(raw.data()), raw.size() - 1};
  }

 private:
  Bytes bytes_;
  std::size_t position_ = 0;
  std::endian order_;
  bool ok_ = true;
};

/// Appends to a buffer. Positions and alignment count from the start of that buffer.
class ByteWriter {
 public:
  ByteWriter(Buffer& out, std::endian order) : out_{&out}, order_{order} {}

  std::endian order() const { return order_; }
  std::size_t position() const { return out_->size(); }

  void write_zeros(std::size_t count) {
    if (count != 0) std::memset(out_->extend(count), 0, count);
  }
  void align(std::size_t alignment) { write_zeros(padding_for(position(), alignment)); }

  template <Number T>
  void write(T value) {
    store(out_->extend(sizeof value), value);
  }

  /// Fills in a number, typically a length, that was not known when its place was written.
  template <Number T>
  void overwrite(std::size_t position, T value) {
    store(out_->data() + position, value);
  }

  void write_octets(Bytes octets) {
    if (!octets.empty()) std::memcpy(out_->extend(octets.size()), octets.data(), octets.size());
  }

  void write_string(std::string_view text) {
    write(static_cast<std::uint32_t>(text.size() + 1));
    write_octets({reinterpret_cast<const std::uint8_t*>(text.data()), text.size()});
    write_zeros(1);
  }

 private:
  template <Number T>
  void store(std::uint8_t* place, T value) const {
    if (order_ != std::endian::native) value = byte_swapped(value);
    std::memcpy(place, &value, sizeof value);
  }

  Buffer* out_;
  std::endian order_;
};

}  // namespace wirecall::cdr::detail
