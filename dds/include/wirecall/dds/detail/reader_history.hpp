#pragma once

#include <wirecall/dds/detail/selection.hpp>
#include <wirecall/dds/sample.hpp>
#include <wirecall/rtps/detail/change.hpp>
#include <wirecall/rtps/detail/context.hpp>

namespace wirecall::detail {

/// A sample that has not been decoded yet. That is left to the thread that takes it, outside the lock.
struct ReceivedSample {
  dds::SampleInfo info;
  cdr::Buffer payload;
  /// If it is the request of a call.
  std::optional<rtps::CallNote> call;
  rtps::Instant deadline = rtps::never;
};

/// The samples that a reader holds for the application, oldest first.
class ReaderHistory {
 public:
  ReaderHistory(rtps::Context& context, std::optional<std::size_t> depth)
      : context_{context}, depth_{depth} {}

  /// Moves the change in, without a mapping's header of that size. If there is no room it is left as it was.
  bool add(rtps::Change& change, const dds::SampleInfo& info, std::size_t header_size);

  /// How many samples `fetch` would give, counting no further than `most`.
  std::size_t count(const Selection& selection, std::size_t most, rtps::Instant now) const;
  bool contains(const dds::SampleIdentity& identity) const;
  std::optional<ReceivedSample> fetch(Selection& selection, rtps::Instant now);
  /// Takes the oldest sample whose info is wanted.
  template <class Wanted>
  std::optional<ReceivedSample> take_first(Wanted&& is_wanted, rtps::Instant now) {
    drop_expired(now);
    const auto entry = std::ranges::find_if(entries_, is_wanted, &Entry::info);
    return entry == entries_.end() ? std::nullopt : std::optional{remove(entry)};
  }
  std::size_t size() const { return entries_.size(); }
  const dds::SampleInfo* oldest() const { return entries_.empty() ? nullptr : &entries_.front().info; }

  /// Removes the sample that `selection` has just read.
  void discard_last_read(const Selection& selection);
  void drop_expired(rtps::Instant now);
  void clear();

 private:
  struct Entry {
    std::uint64_t arrival;
    rtps::Change change;
    dds::SampleInfo info;
  };
  using Entries = recycled::deque<Entry>;

  static bool is_selected(const Entry& entry, const Selection& selection, rtps::Instant now);
  Entries::iterator first_from(std::uint64_t arrival);
  ReceivedSample remove(const Entries::iterator& entry);

  rtps::Context& context_;
  std::optional<std::size_t> depth_;
  Entries entries_;
  std::size_t bytes_ = 0;
  std::uint64_t arrivals_ = 0;
  /// No sample expires before this.
  rtps::Instant next_expiry_ = rtps::never;
};

}  // namespace wirecall::detail
