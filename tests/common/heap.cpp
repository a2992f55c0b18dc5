#include "common/heap.hpp"

#include <malloc.h>

#include <array>
#include <filesystem>

#include <wirecall/cdr/detail/recycler.hpp>

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
extern "C" std::size_t __sanitizer_get_current_allocated_bytes();
#endif

namespace wirecall::test {

std::ptrdiff_t heap_in_use() {
  cdr::detail::free_kept_blocks();
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
  return static_cast<std::ptrdiff_t>(__sanitizer_get_current_allocated_bytes());
#else
  // glibc counts what a thread caches as in use, so its cache is filled each time. That takes far
  // more blocks than it holds, since malloc may hand out one of the next size.
  for (std::size_t size = 24; size <= 1032; size += 16) {
    std::array<void* volatile, 256> blocks{};
    for (auto& block : blocks) block = std::malloc(size);
    for (void* block : blocks) std::free(block);
  }
  const struct mallinfo2 info = ::mallinfo2();
  return static_cast<std::ptrdiff_t>(info.uordblks + info.hblkhd);
#endif
}

std::ptrdiff_t entries_in(const char* folder) {
  return std::distance(std::filesystem::directory_iterator{folder}, std::filesystem::directory_iterator{});
}

}  // namespace wirecall::test
