#pragma once

#include <optional>
#include <vector>

#include <wirecall/rtps/detail/submessages.hpp>
#include <wirecall/rtps/detail/vendor.hpp>

namespace wirecall::rtps {

/// What is sent, lost and repaired as one: a fragment, or a sample that is sent whole and counts as
/// fragment 1.
struct Piece {
  SequenceNumber number;
  FragmentNumber fragment = 1;

  friend auto operator<=>(const Piece&, const Piece&) = default;
};

/// What a reader has just said in an ACKNACK and its NACK_FRAGs. It is taken as a report and not as an order:
/// what the reader lacks may well be on its way, or not sent yet.
struct Report {
  enum class Verdict { unknown, arrived, missing };

  bool empty() const { return !samples && fragments.empty(); }
  Verdict verdict_on(const Piece& piece, bool is_whole_sample, const Quirks& reader) const;

  /// Everything below this has arrived.
  SequenceNumber acknowledged;
  std::optional<SequenceNumberSet> samples;
  /// Those of one sample are in rising order.
  std::vector<NackFrag> fragments;
};

}  // namespace wirecall::rtps
