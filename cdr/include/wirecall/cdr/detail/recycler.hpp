#pragma once

#include <cstddef>
#include <deque>
#include <map>
#include <memory>
#include <set>
#include <utility>

// Memory that a call needs is kept for the next, so that a warm call takes none from the heap. Small blocks
// are kept by each thread, and large ones by the process: the system would take those back and fault them in
// again.
namespace wirecall::cdr::detail {

struct Block {
  void* memory = nullptr;
  std::size_t size = 0;
};

/// At least `size` bytes. Throws `std::bad_alloc`.
Block take_block(std::size_t size);
/// On any thread, with the size that was asked for or the one that was given.
void return_block(Block block) noexcept;

/// Frees the large blocks if none has been wanted since the last time.
void trim_blocks() noexcept;
/// Frees all that is kept for this thread.
void free_kept_blocks() noexcept;

/// Memory for a value that is too large for the stack. The thread that lets go of it keeps it, as it would
/// have kept the pages of its stack. A small call of an interface with large operations needs some too.
class Scratch {
 public:
  Scratch() = default;
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  /// Once. Throws `std::bad_alloc`.
  void* take(std::size_t size);
  void swap(Scratch& other) noexcept { std::swap(block_, other.block_); }

 private:
  Block block_;
};

template <class T>
struct Recycler {
  using value_type = T;

  Recycler() = default;
  template <class Other>
  Recycler(const Recycler<Other>& /*other*/) {}

  // NOLINTBEGIN(bugprone-sizeof-expression, bugprone-multi-level-*): a deque allocates pointers
  T* allocate(std::size_t count) { return static_cast<T*>(take_block(count * sizeof(T)).memory); }
  void deallocate(T* memory, std::size_t count) noexcept { return_block({memory, count * sizeof(T)}); }
  // NOLINTEND(bugprone-sizeof-expression, bugprone-multi-level-*)

  friend bool operator==(Recycler /*a*/, Recycler /*b*/) { return true; }
};

}  // namespace wirecall::cdr::detail

/// The containers that a call passes through.
namespace wirecall::recycled {

using cdr::detail::Recycler;

template <class T>
using deque = std::deque<T, Recycler<T>>;
template <class Key>
using set = std::set<Key, std::less<Key>, Recycler<Key>>;
template <class Key, class Value>
using map = std::map<Key, Value, std::less<Key>, Recycler<std::pair<const Key, Value>>>;
template <class Key, class Value>
using multimap = std::multimap<Key, Value, std::less<Key>, Recycler<std::pair<const Key, Value>>>;

template <class T, class... Arguments>
std::shared_ptr<T> make_shared(Arguments&&... arguments) {
  return std::allocate_shared<T>(Recycler<T>{}, std::forward<Arguments>(arguments)...);
}

}  // namespace wirecall::recycled
