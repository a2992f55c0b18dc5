#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

namespace wirecall::cdr {

/// Borrowed bytes.
using Bytes = std::span<const std::uint8_t>;

/// Owned bytes. Unlike a vector it grows without clearing memory that is about to be overwritten.
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(Bytes bytes) { append(bytes); }
  Buffer(const Buffer& other) : Buffer{other.bytes()} {}
  Buffer(Buffer&& other) noexcept { swap(other); }
  Buffer& operator=(Buffer other) noexcept {
    swap(other);
    return *this;
  }
  ~Buffer() {
    if (data_ != nullptr) release();
  }

  std::uint8_t* data() { return data_; }
  const std::uint8_t* data() const { return data_; }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  Bytes bytes() const { return {data_, size_}; }

  /// Adds `count` bytes with no defined value and returns the first.
  std::uint8_t* extend(std::size_t count) {
    if (count > capacity_ - size_) grow(count);
    return data_ + std::exchange(size_, size_ + count);
  }
  void append(Bytes bytes);
  /// Keeps the first `size` bytes, and the memory.
  void truncate(std::size_t size) { size_ = size < size_ ? size : size_; }

 private:
  void grow(std::size_t count);
  void release() noexcept;
  void swap(Buffer& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

  std::uint8_t* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace wirecall::cdr
