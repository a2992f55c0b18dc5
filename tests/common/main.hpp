#pragma once

#include <unistd.h>

#include <string>

#include "confinement.hpp"

namespace wirecall::test {

/// How this test program keeps its traffic on this machine. Every one does, before its first test.
support::Confinement confinement();

/// A topic or service name that no other test has, should tests share the host's loopback.
inline std::string unique_name(const std::string& stem) { return stem + std::to_string(::getpid()); }

}  // namespace wirecall::test
