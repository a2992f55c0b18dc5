#pragma once

#include <wirecall/rtps/detail/change.hpp>

namespace wirecall::detail {

/// Keeps a keep-last history from putting one sample of a call in the place of another.
inline void give_own_instance(rtps::Change& change) {
  change.instance.fill(0xff);
  std::memcpy(change.instance.data(), &change.identity.sequence_number, sizeof(rtps::SequenceNumber));
}

/// A sample that says something of a call and is no request or reply. Only for an endpoint that has announced
/// its mapping: another would take it for data.
inline rtps::Change control_sample(const rtps::SampleIdentity& identity, rtps::CallNote note,
                                   const rtps::SampleIdentity& call) {
  constexpr std::array<std::uint8_t, 4> empty_payload{0, 1, 0, 0};
  rtps::Change change{.identity = identity,
                      .qos = {.related_identity = call, .call = note},
                      .payload = rtps::Buffer{empty_payload}};
  give_own_instance(change);
  return change;
}

}  // namespace wirecall::detail
