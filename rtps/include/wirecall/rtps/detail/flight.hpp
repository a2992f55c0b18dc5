#pragma once

#include <wirecall/cdr/detail/recycler.hpp>
#include <wirecall/rtps/detail/link.hpp>
#include <wirecall/rtps/detail/report.hpp>
#include <wirecall/rtps/detail/send_queue.hpp>

namespace wirecall::rtps {

/// The pieces that are on their way to one reader, repairs included, and those that are known to be lost. It
/// works out from the reader's reports which is which, and tells the link's congestion control.
class Flight {
 public:
  struct Lost {
    Piece piece;
    /// How often it has been sent again already.
    unsigned repairs = 0;
  };

  /// What the piece's DATA or DATA_FRAG holds.
  enum class Shape { whole_sample, fragment, bundle };

  explicit Flight(Link& link) : link_{link} {}
  Flight(const Flight&) = delete;
  Flight& operator=(const Flight&) = delete;
  ~Flight() { clear(); }

  std::size_t bytes() const { return bytes_; }
  bool has_lost() const { return !lost_.empty(); }
  /// The one that the reader needs first.
  Lost first_lost() const { return {lost_.begin()->first, lost_.begin()->second}; }
  /// Takes it off the list, with the fragments that directly follow it, up to `most`. Returns how many.
  FragmentNumber take_first_lost(FragmentNumber most);

  /// `repairs` counts this sending too, if it is one.
  void add(const Piece& piece, Shape shape, std::size_t size, unsigned repairs, Instant now);
  /// Returns whether anything has newly arrived. `is_prompt`: the reader was asked to answer without delay.
  bool take(const Report& report, SendQueue& queue, bool is_prompt, Instant now);
  /// For a reader that does not say twice what it lacks, when it has fallen silent.
  void give_up_on_reported(Instant now);
  /// Stops counting the pieces that have long left the network, though the reader has not said what became of
  /// them. They would otherwise use up the window of the link's other writers.
  void forget_old(Instant now);
  void clear();

 private:
  struct Record {
    Piece piece;
    CongestionControl::Departure departure;
    /// Zero once it no longer counts as on its way.
    std::uint32_t size;
    unsigned repairs;
    Shape shape;
    bool was_reported_missing = false;
    Report::Verdict verdict = Report::Verdict::unknown;
  };

  /// `is_overtaken`: a piece that left after it has arrived.
  bool is_lost(const Record& missing, bool is_overtaken, Nanoseconds usual_wait, Instant now) const;
  /// Gives each record its verdict. Returns how many left no later than the last that has arrived.
  std::size_t take_arrivals(const Report& report, bool is_prompt, Instant now);
  /// Lists the piece for repair.
  void lose(const Record& record, Instant now);
  void forget(Record& record);
  void add_reported_losses(const Report& report, SendQueue& queue);

  Link& link_;
  /// In the order in which they left.
  std::vector<Record, recycled::Recycler<Record>> records_;
  /// With the repairs that each has had.
  recycled::map<Piece, unsigned> lost_;
  std::size_t bytes_ = 0;
  /// The records that were added since the flight was last cleared.
  std::size_t added_ = 0;
};

}  // namespace wirecall::rtps
