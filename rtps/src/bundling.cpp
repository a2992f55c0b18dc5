#include <wirecall/rtps/detail/bundling.hpp>

namespace wirecall::rtps {
namespace {

constexpr std::chrono::seconds reassembly_time{30};
constexpr std::size_t most_bytes_lost = std::size_t{1536} << 10;

}  // namespace

std::size_t Bundling::size(const CongestionControl& control, Instant now) const {
  constexpr double least_rate = 250e6 / 8;
  constexpr std::chrono::milliseconds longest_round_trip{2};
  constexpr std::size_t largest = std::size_t{63} << 10;
  const bool is_wanted =
      control.sending_rate() >= least_rate && control.least_round_trip() <= longest_round_trip;
  return is_wanted && forgiven_at_ < now + reassembly_time ? std::min(largest, control.window() / 4) : 0;
}

// Beyond a gigabit, it is the reader's socket that overflows. That drops whole datagrams, and leaves nothing.
void Bundling::on_delivered(std::size_t bytes, Nanoseconds time) {
  constexpr Nanoseconds gigabit_byte{8};
  if (has_passed_ && time < static_cast<std::int64_t>(bytes) * gigabit_byte) forgiven_at_ = at_once;
}

void Bundling::on_lost(std::size_t bytes, Instant now) {
  constexpr Nanoseconds for_each_byte = Nanoseconds{reassembly_time} / most_bytes_lost;
  forgiven_at_ = has_passed_ ? std::max(forgiven_at_, now) + static_cast<std::int64_t>(bytes) * for_each_byte
                             : now + 2 * reassembly_time;
}

}  // namespace wirecall::rtps
