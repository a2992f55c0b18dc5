#include <wirecall/rtps/detail/reassembly.hpp>

namespace wirecall::rtps {

Reassembly::Reassembly(const DataFrag& first, Buffer& payload)
    : received_(fragment_count(first.sample_size, first.fragment_size)),
      sample_size_{first.sample_size},
      fragment_size_{first.fragment_size} {
  payload.extend(first.sample_size);
}

bool Reassembly::fits(const DataFrag& fragments) const {
  return fragments.fragment_size == fragment_size_ && fragments.sample_size == sample_size_;
}

void Reassembly::add(const DataFrag& fragments, Buffer& payload) {
  const Bytes bytes = fragments.data.payload;
  const std::size_t index = fragments.first_fragment - 1;
  std::memcpy(payload.data() + index * fragment_size_, bytes.data(), bytes.size());
  const FragmentNumber count = fragment_count(bytes.size(), fragment_size_);
  for (FragmentNumber i = 0; i < count; ++i) received_[index + i] = true;
  highest_received_ = std::max(highest_received_, fragments.first_fragment + count - 1);
  while (!is_complete() && received_[first_missing_ - 1]) ++first_missing_;
}

FragmentNumberSet Reassembly::missing(FragmentNumber last, FragmentNumber from) const {
  last = std::min(last, static_cast<FragmentNumber>(received_.size()));
  FragmentNumberSet set{std::max(from, first_missing_)};
  while (set.base <= last && has(set.base)) ++set.base;
  for (; set.bit_count < set.capacity && set.base + set.bit_count <= last;) {
    has(set.base + set.bit_count) ? void(++set.bit_count) : set.add(set.bit_count);
  }
  return set;
}

}  // namespace wirecall::rtps
