#pragma once

#include <wirecall/dds/detail/endpoint_core.hpp>

namespace wirecall::detail {

/// Decides which samples of each instance a reader is to see: those of its owner (DDS 2.2.3.9), and not too
/// many (2.2.3.12). The samples of an instance beyond `Limits::max_instances` all pass.
class SampleFilter {
 public:
  SampleFilter(const EndpointCore& reader, const DataReaderQos& qos) : reader_{reader}, qos_{qos} {}

  /// Whether its writer owns its instance, or now takes it over.
  bool is_from_owner(const rtps::Change& change, rtps::Instant now);

  /// Whether it comes too soon after the last. It may then have been moved from, to be released later.
  bool holds_back(rtps::Change& change);
  /// The reader has it in its history.
  void note_delivery(const rtps::KeyHash& instance, std::uint8_t status, rtps::Instant now);

  rtps::Instant next_release() const {
    return separations_.empty() ? rtps::never : separations_.front().first;
  }
  /// Ends the separation that `next_release` is of, and returns what it held back.
  std::optional<rtps::Change> release();

 private:
  struct Owner {
    rtps::Guid writer;
    rtps::Instant heard;
  };

  /// Null if it has gone, is not alive, or has missed its deadline.
  const discovery::EndpointData* standing_of(const Owner& owner, rtps::Instant now) const;
  void drop(std::optional<rtps::Change>& held);

  const EndpointCore& reader_;
  const DataReaderQos& qos_;
  std::map<rtps::KeyHash, Owner> owners_;
  /// The instances that must wait, with what they hold back, and in the order in which they may go on.
  std::map<rtps::KeyHash, std::optional<rtps::Change>> waiting_;
  std::deque<std::pair<rtps::Instant, rtps::KeyHash>> separations_;
  std::size_t held_bytes_ = 0;
};

}  // namespace wirecall::detail
