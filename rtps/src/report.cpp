#include <wirecall/rtps/detail/report.hpp>

namespace wirecall::rtps {

Report::Verdict Report::verdict_on(const Piece& piece, bool is_whole_sample, const Quirks& reader) const {
  if (piece.number < acknowledged) return Verdict::arrived;
  bool is_partly_there = false;
  for (const NackFrag& nack : fragments) {
    if (nack.sequence_number != piece.number) continue;
    is_partly_there = true;
    const FragmentNumberSet& set = nack.missing;
    if (piece.fragment < set.base) return Verdict::arrived;
    const std::uint32_t offset = piece.fragment - set.base;
    if (offset < set.bit_count) return set.has(offset) ? Verdict::missing : Verdict::arrived;
    if (reader.lists_all_that_it_lacks && offset < set.capacity) return Verdict::arrived;
  }
  if (is_partly_there || !samples) return Verdict::unknown;
  const std::int64_t offset = piece.number - samples->base;
  if (offset < 0 || offset >= samples->bit_count) return Verdict::unknown;
  if (samples->has(static_cast<std::uint32_t>(offset))) return Verdict::missing;
  // Other stacks may speak of a sample that is partly there in another datagram, or not yet.
  return is_whole_sample || reader.is_wirecall ? Verdict::arrived : Verdict::unknown;
}

}  // namespace wirecall::rtps
