#include <algorithm>

#include <wirecall/rtps/detail/request_pacer.hpp>

namespace wirecall::rtps {

Instant RequestPacer::overdue_at(Nanoseconds round_trip) const {
  return progressed_at_ + round_trip + 3 * spacing_;
}

void RequestPacer::on_request(const Piece& last, std::size_t bytes, Instant now) {
  last_asked_ = last;
  asked_bytes_ = bytes;
  arrived_bytes_ = 0;
  progressed_at_ = now;
}

void RequestPacer::on_arrival(const Piece& piece, std::size_t bytes, bool is_new, Instant now) {
  constexpr std::chrono::milliseconds longest_spacing{100};
  // Only the later fragments of a sample are sure to have been sent right behind something.
  if (piece.fragment > 1 && now > last_arrival_ && now < last_arrival_ + longest_spacing)
    spacing_ += (now - last_arrival_ - spacing_) / 4;
  last_arrival_ = now;
  if (!is_awaiting() || piece > last_asked_) return;
  progressed_at_ = now;
  if (is_new) arrived_bytes_ += window_cost(bytes);
}

void RequestPacer::end_request() {
  constexpr std::size_t least = std::size_t{8} << 10;
  constexpr std::size_t most = std::size_t{4} << 20;
  fruitless_ = arrived_bytes_ == 0 ? fruitless_ + 1 : 0;
  const bool was_large = asked_bytes_ >= allowance_ / 2;
  if (was_large && arrived_bytes_ != 0 && arrived_bytes_ < asked_bytes_ * 7 / 8) {
    has_overflowed_ = true;
    allowance_ = std::max(least, arrived_bytes_ * 7 / 8);
  } else if (was_large && arrived_bytes_ != 0) {
    allowance_ = std::min(most, allowance_ + (has_overflowed_ ? allowance_ / 16 : allowance_));
  }
  asked_bytes_ = 0;
}

}  // namespace wirecall::rtps
