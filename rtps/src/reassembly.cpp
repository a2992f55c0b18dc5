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
  std::fill_n(received_.begin() + static_cast<std::ptrdiff_t>(index),
              fragment_count(bytes.size(), fragment_size_), true);
  while (!is_complete() && received_[first_missing_ - 1]) ++first_missing_;
}

FragmentNumberSet Reassembly::missing(FragmentNumber last) const {
  FragmentNumberSet set{first_missing_};
  last = std::min(last, static_cast<FragmentNumber>(received_.size()));
  for (std::uint32_t offset = 0; offset < set.capacity && set.base + offset <= last; ++offset) {
    if (!received_[set.base + offset - 1]) set.add(offset);
  }
  return set;
}

}  // namespace wirecall::rtps
