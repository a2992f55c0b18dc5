#pragma once

#include <wirecall/rtps/counters.hpp>
#include <wirecall/rtps/detail/guid.hpp>
#include <wirecall/rtps/detail/log.hpp>
#include <wirecall/rtps/detail/submessages.hpp>
#include <wirecall/rtps/limits.hpp>

namespace wirecall::rtps {

/// What all parts of one participant share.
struct Context {
  GuidPrefix prefix;
  VendorId vendor{};
  Limits limits;
  Counters counters;
  Log log;
  /// What all readers together hold against `Limits::max_reorder_bytes`.
  std::size_t reorder_bytes = 0;
  /// The counts towards new peers, and the numbers of new writers, go on from these. They are zero unless a
  /// test wants to be near the end of their ranges.
  Count count_origin = 0;
  SequenceNumber number_origin;

  /// Whether a history of `samples` and `bytes` can take one more of `size` bytes.
  bool history_has_room(std::size_t samples, std::size_t bytes, std::size_t size) const {
    return samples == 0 || (samples < limits.max_history_samples && bytes + size <= limits.max_history_bytes);
  }
};

}  // namespace wirecall::rtps
