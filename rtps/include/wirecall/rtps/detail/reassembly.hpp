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

  /// The missing fragments up to `last`, from the first on. With none, the base is the next one wanted.
  FragmentNumberSet missing(FragmentNumber last) const;

 private:
  std::vector<bool> received_;
  FragmentNumber first_missing_ = 1;
  std::uint32_t sample_size_;
  std::uint16_t fragment_size_;
};

}  // namespace wirecall::rtps
