#pragma once

#include <cstddef>

namespace wirecall::test {

/// The bytes that are allocated now. Exact to a few kilobytes while only this thread runs.
std::ptrdiff_t heap_in_use();

/// The entries of a folder such as /proc/self/fd.
std::ptrdiff_t entries_in(const char* folder);

}  // namespace wirecall::test
