#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <mutex>
#include <utility>

#include <wirecall/cdr/detail/recycler.hpp>

namespace wirecall::cdr::detail {
namespace {

// A sanitizer must see each block's end, and each use after it was returned.
#if defined(__SANITIZE_ADDRESS__)
constexpr bool keeps_blocks = false;
#elif defined(__has_feature)
constexpr bool keeps_blocks = !__has_feature(address_sanitizer);
#else
constexpr bool keeps_blocks = true;
#endif

constexpr std::size_t step = 64;
constexpr std::size_t largest_small = 2048;
/// A few blocks of this size make glibc shrink and grow its heap in every call.
constexpr std::size_t smallest_large = std::size_t{32} << 10;

/// One thread's, by size. It has no destructor, since blocks are still returned while the thread's objects
/// go.
struct SmallBlocks {
  static constexpr std::size_t most_bytes = std::size_t{32} << 10;

  struct Free {
    Free* next;
  };

  void free_all() {
    for (Free*& list : lists) {
      while (list != nullptr) std::free(std::exchange(list, list->next));
    }
    bytes = 0;
  }

  std::array<Free*, largest_small / step + 1> lists{};
  std::size_t bytes = 0;
  bool has_sweeper = false;
};

constinit thread_local SmallBlocks small_blocks;

void sweep_at_thread_exit() {
  struct Sweeper {
    ~Sweeper() {
      small_blocks.free_all();
      small_blocks.bytes = SmallBlocks::most_bytes;  // keep no more
    }
  };
  static thread_local const Sweeper sweeper;
  small_blocks.has_sweeper = true;
}

/// Nobody waits for its mutex: malloc will do instead, and in a child of fork() the mutex may never be free.
struct LargeBlocks {
  static constexpr std::size_t most_bytes = std::size_t{16} << 20;

  Block take(std::size_t size) {
    const std::unique_lock lock{mutex, std::try_to_lock};
    if (!lock) return {};
    was_wanted = true;
    for (Block& block : blocks) {
      if (block.size >= size && block.size / 2 <= size) return std::exchange(block, {});
    }
    return {};
  }

  bool keep(Block block) {
    const std::unique_lock lock{mutex, std::try_to_lock};
    if (!lock) return false;
    std::size_t bytes = block.size;
    for (const Block& kept : blocks) bytes += kept.size;
    Block& place = *std::ranges::min_element(blocks, {}, &Block::size);
    if (bytes > most_bytes || place.size >= block.size) return false;
    std::free(std::exchange(place, block).memory);
    return true;
  }

  void free_all(bool only_if_unwanted) {
    const std::unique_lock lock{mutex, std::try_to_lock};
    if (!lock || (std::exchange(was_wanted, false) && only_if_unwanted)) return;
    for (Block& block : blocks) std::free(std::exchange(block, {}).memory);
  }

  std::mutex mutex;
  std::array<Block, 4> blocks{};
  bool was_wanted = false;
};

constinit LargeBlocks large_blocks;

/// One thread's. Like `SmallBlocks`, it has no destructor.
struct ScratchBlocks {
  /// The smallest that is large enough. If there is none, one that is too small is freed, so that the thread
  /// never has more blocks than it has used at once.
  Block take(std::size_t size) {
    const auto waste = [size](const Block& block) {
      return block.size < size ? SIZE_MAX : block.size - size;
    };
    if (Block& best = *std::ranges::min_element(blocks, {}, waste); best.size >= size)
      return std::exchange(best, {});
    std::free(std::exchange(*std::ranges::max_element(blocks, {}, &Block::size), {}).memory);
    return {};
  }

  bool keep(Block block) {
    struct Sweeper {
      ScratchBlocks& owner;
      ~Sweeper() {
        owner.free_all();
        owner.is_swept = true;
      }
    };
    const auto place = std::ranges::find(blocks, nullptr, &Block::memory);
    if (is_swept || place == blocks.end()) return false;
    static thread_local const Sweeper sweeper{*this};
    *place = block;
    return true;
  }

  void free_all() {
    for (Block& block : blocks) std::free(std::exchange(block, {}).memory);
  }

  std::array<Block, 8> blocks{};
  bool is_swept = false;
};

constinit thread_local ScratchBlocks scratch_blocks;

constexpr std::size_t steps_for(std::size_t size) {
  return std::max<std::size_t>(1, (size + step - 1) / step);
}

/// Huge pages take a third of the time to fault in, which is most of what a first large sample costs.
void ask_for_huge_pages(Block block) {
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  if (std::align(huge_page, huge_page, block.memory, block.size) != nullptr)
    ::madvise(block.memory, block.size / huge_page * huge_page, MADV_HUGEPAGE);
}

}  // namespace

Block take_block(std::size_t size) {
  if (keeps_blocks && size <= largest_small) {
    SmallBlocks::Free*& list = small_blocks.lists[steps_for(size)];
    size = steps_for(size) * step;
    if (list != nullptr) {
      small_blocks.bytes -= size;
      return {std::exchange(list, list->next), size};
    }
  } else if (keeps_blocks && size >= smallest_large) {
    if (const Block block = large_blocks.take(size); block.memory != nullptr) return block;
  }
  void* const memory = std::malloc(size);
  if (memory == nullptr) throw std::bad_alloc{};
  ask_for_huge_pages({memory, size});
  return {memory, size};
}

void return_block(Block block) noexcept {
  if (keeps_blocks && block.size <= largest_small) {
    const std::size_t steps = steps_for(block.size);
    if (small_blocks.bytes + steps * step <= SmallBlocks::most_bytes) {
      if (!small_blocks.has_sweeper) sweep_at_thread_exit();
      small_blocks.bytes += steps * step;
      small_blocks.lists[steps] = new (block.memory) SmallBlocks::Free{small_blocks.lists[steps]};
      return;
    }
  } else if (keeps_blocks && block.size >= smallest_large && large_blocks.keep(block)) {
    return;
  }
  std::free(block.memory);
}

void trim_blocks() noexcept { large_blocks.free_all(true); }

void free_kept_blocks() noexcept {
  small_blocks.free_all();
  scratch_blocks.free_all();
  large_blocks.free_all(false);
}

void* Scratch::take(std::size_t size) {
  block_ = scratch_blocks.take(size);
  if (block_.memory == nullptr) block_ = {std::malloc(size), size};
  if (block_.memory == nullptr) throw std::bad_alloc{};
  return block_.memory;
}

Scratch::~Scratch() {
  if (block_.memory != nullptr && !(keeps_blocks && scratch_blocks.keep(block_))) std::free(block_.memory);
}

}  // namespace wirecall::cdr::detail
