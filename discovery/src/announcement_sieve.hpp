#pragma once

#include <wirecall/discovery/detail/topic_digest.hpp>
#include <wirecall/rtps/detail/guid.hpp>
#include <wirecall/rtps/detail/sieve.hpp>

namespace wirecall::discovery {

/// Holds back what other wirecall participants send to all and sundry, unless it may have one of the `wanted`
/// topics. Whoever knows us says the same to us directly. Without this, each of a thousand clients that start
/// together is woken by every announcement of every other, and their service never gets a core.
rtps::Sieve announcement_sieve(rtps::VendorId vendor, const std::set<TopicDigest::Bits>& wanted);

}  // namespace wirecall::discovery
