#pragma once

#include <wirecall/rtps/detail/submessages.hpp>

namespace wirecall::rtps {

/// Drops duplicated and overtaken HEARTBEATs or ACKNACKs by their count.
class CountFilter {
 public:
  bool accept(Count count, Instant now) {
    // A peer that matches us anew may start counting again, so an old count is only refused for a while.
    constexpr std::chrono::milliseconds memory{500};
    if (now < forget_at_ && static_cast<std::int32_t>(count - last_) <= 0) return false;
    last_ = count;
    forget_at_ = now + memory;
    return true;
  }

  bool has_accepted() const { return forget_at_ != Instant::min(); }

 private:
  Count last_ = 0;
  Instant forget_at_ = Instant::min();
};

}  // namespace wirecall::rtps
