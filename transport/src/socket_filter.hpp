#pragma once

#include <wirecall/rtps/detail/sieve.hpp>

namespace wirecall::transport {

/// Has the kernel apply the sieve to a UDP socket, in place of any earlier one. If it will not, all passes.
void attach_sieve(int socket, const rtps::Sieve& sieve);

}  // namespace wirecall::transport
