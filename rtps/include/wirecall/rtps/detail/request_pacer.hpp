#pragma once

#include <wirecall/rtps/detail/report.hpp>
#include <wirecall/rtps/detail/time.hpp>

namespace wirecall::rtps {

/// Decides how much a reader asks another stack's writer to send again, and when. Such a writer sends all
/// that it is asked for at once and every time, so only the reader can keep it from flooding a slow link. The
/// reader has one request outstanding, and sizes the next by how much of the last got through.
class RequestPacer {
 public:
  /// How many bytes the next request may be for.
  std::size_t allowance() const { return allowance_; }
  bool is_awaiting() const { return asked_bytes_ != 0; }
  /// The last piece of the outstanding request. A whole sample has the highest possible fragment number.
  const Piece& last_asked() const { return last_asked_; }
  /// How many requests in a row have brought nothing.
  unsigned fruitless() const { return fruitless_; }
  /// When what has not come is no longer on its way, if an answer takes `round_trip` to begin.
  Instant overdue_at(Nanoseconds round_trip) const;

  void on_request(const Piece& last, std::size_t bytes, Instant now);
  /// Any data of the writer, which shows how fast the path delivers. `is_new`: the reader did not have it.
  void on_arrival(const Piece& piece, std::size_t bytes, bool is_new, Instant now);
  /// The writer has got through the request, or the rest is overdue.
  void end_request();

 private:
  std::size_t allowance_ = std::size_t{32} << 10;
  bool has_overflowed_ = false;
  Piece last_asked_;
  std::size_t asked_bytes_ = 0;
  std::size_t arrived_bytes_ = 0;
  unsigned fruitless_ = 0;
  Instant progressed_at_ = at_once;
  Instant last_arrival_ = at_once;
  /// Between two datagrams of one burst.
  Nanoseconds spacing_{};
};

}  // namespace wirecall::rtps
