#pragma once

#include <vector>

#include <wirecall/rtps/detail/submessages.hpp>

namespace wirecall::rtps {

/// Which fragments of one sample have arrived.
class Reassembly {
 public:
  /// Takes the sample's geometry from its first fragments to arrive, and sizes `payload` for it.
  Reassembly(const DataFrag& first, Buffer& payload);

  /// Whether the fragments agree with the others about the sizes.
  bool fits(const DataFrag& fragments) const;
  /// Copies fragments that fit into `payload`.
  void add(const DataFrag& fragments, Buffer& payload);

  bool is_complete() const { return first_missing_ > received_.size(); }

  std::uint16_t fragment_size() const { return fragment_size_; }
  FragmentNumber highest_received() const { return highest_received_; }
  bool has(FragmentNumber fragment) const { return received_[fragment - 1]; }
  /// The missing fragments from `from` up to `last`, as many as one set holds. Its base is the first of them,
  /// or with none the number after `last`. Its bits reach as far as they can, even where the last ones are
  /// not set.
  FragmentNumberSet missing(FragmentNumber last, FragmentNumber from = 1) const;

 private:
  std::vector<bool> received_;
  FragmentNumber first_missing_ = 1;
  FragmentNumber highest_received_ = 0;
  std::uint32_t sample_size_;
  std::uint16_t fragment_size_;
};

}  // namespace wirecall::rtps
