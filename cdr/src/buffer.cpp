#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <new>

#include <wirecall/cdr/buffer.hpp>

namespace wirecall::cdr {

Buffer::~Buffer() { std::free(data_); }

void Buffer::append(Bytes bytes) {
  if (!bytes.empty()) std::memcpy(extend(bytes.size()), bytes.data(), bytes.size());
}

void Buffer::grow(std::size_t count) {
  // The slack saves a second allocation for the padding or the small member that follows a large one.
  constexpr std::size_t slack = 64;
  if (count > std::numeric_limits<std::size_t>::max() / 2 - size_) throw std::bad_alloc{};
  const std::size_t capacity = std::max(size_ + count + slack, capacity_ * 2);
  void* memory = std::realloc(data_, capacity);
  if (memory == nullptr) throw std::bad_alloc{};
  data_ = static_cast<std::uint8_t*>(memory);
  capacity_ = capacity;
}

}  // namespace wirecall::cdr
