#include <algorithm>
#include <cstring>
#include <limits>
#include <new>

#include <wirecall/cdr/buffer.hpp>
#include <wirecall/cdr/detail/recycler.hpp>

namespace wirecall::cdr {

void Buffer::release() noexcept { detail::return_block({data_, capacity_}); }

void Buffer::append(Bytes bytes) {
  if (!bytes.empty()) std::memcpy(extend(bytes.size()), bytes.data(), bytes.size());
}

void Buffer::grow(std::size_t count) {
  // The slack saves a second allocation for the padding or the small member that follows a large one.
  constexpr std::size_t slack = 64;
  if (count > std::numeric_limits<std::size_t>::max() / 2 - size_) throw std::bad_alloc{};
  const detail::Block block = detail::take_block(std::max(size_ + count + slack, capacity_ * 2));
  if (data_ != nullptr) {
    std::memcpy(block.memory, data_, size_);
    release();
  }
  data_ = static_cast<std::uint8_t*>(block.memory);
  capacity_ = block.size;
}

}  // namespace wirecall::cdr
