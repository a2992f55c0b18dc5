#pragma once

#include <functional>
#include <memory>

#include <gtest/gtest.h>

#include <wirecall/transport/detail/thread.hpp>

// A frame that is larger than the stack could land in other memory unnoticed. These tests are compiled to
// touch each page of a frame, so they die on the stack's guard page instead.
namespace wirecall::test {

inline ThreadSettings small_stack() { return {.stack_size = std::size_t{256} << 10}; }

/// Runs it on a thread with such a stack, and waits for its end.
inline void on_small_stack(const std::function<void()>& body) {
  transport::Thread thread;
  thread.start("test", small_stack(), [&] {
    try {
      body();
    } catch (const std::exception& error) {
      ADD_FAILURE() << "it threw: " << error.what();
    }
  });
}

/// Receives what `make` returns straight into the heap.
template <class Make>
auto on_heap(Make make) {
  using Value = decltype(make());
  return std::unique_ptr<Value>{new Value(make())};  // NOLINT(modernize-make-unique): that takes a temporary
}

/// Gives a value of camera.idl its number, and the same in its last pixel.
template <class Picture>
void paint(Picture& picture, std::int32_t number) {
  picture.number = number;
  picture.pixels.back().back() = static_cast<std::uint8_t>(number);
}

template <class Picture>
std::unique_ptr<Picture> painted(std::int32_t number) {
  auto picture = std::make_unique<Picture>();
  paint(*picture, number);
  return picture;
}

/// The number that it was painted with, or -1 if its two ends disagree.
template <class Picture>
std::int32_t number_of(const Picture& picture) {
  return picture.pixels.back().back() == picture.number ? picture.number : -1;
}

}  // namespace wirecall::test
