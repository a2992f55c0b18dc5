// A child of fork() has copies of its parent's entities, but none of their threads, and any of their locks
// may be held for good. So the child never touches such a copy: it neither uses nor destroys it.
#pragma once

#include <memory>
#include <mutex>

namespace wirecall::transport {

/// Remembers in which process an object was made.
class Birthplace {
 public:
  /// Whether this process is a child of that one, or a later descendant.
  bool is_inherited() const { return forks_ != forks_so_far; }

 private:
  friend struct ForkHandlers;

  /// It changes only in a new child, which has one thread.
  static unsigned forks_so_far;
  unsigned forks_ = forks_so_far;
};

/// Keeps an inherited object from ever being destroyed. It stays reachable, so no leak checker reports it.
void keep_for_good(std::shared_ptr<void> inherited);

/// While this lock is held, fork() waits. It is for short work that a child must not inherit half done.
std::unique_lock<std::mutex> hold_off_fork();

/// A file descriptor that a child of fork() does not share. The child could otherwise keep a port taken after
/// its parent has closed it.
class Descriptor {
 public:
  Descriptor() = default;
  /// Takes over what a system call has returned, which is negative if the call failed.
  explicit Descriptor(int number);
  Descriptor(Descriptor&& other) noexcept;
  Descriptor& operator=(Descriptor other) noexcept;
  ~Descriptor();

  int number() const { return number_; }

 private:
  int number_ = -1;
};

}  // namespace wirecall::transport
