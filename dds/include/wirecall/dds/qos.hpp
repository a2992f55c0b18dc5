#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <wirecall/cdr/representation.hpp>
#include <wirecall/discovery/policies.hpp>
#include <wirecall/rtps/duration.hpp>
#include <wirecall/xtypes/type_consistency.hpp>

// The defaults are those of DDS-RPC 7.10.2, for plain topics too: reliable, keep-all and volatile.
// Set members by name: more will be added.
namespace wirecall {

struct History {
  /// Up to `Limits::max_history_samples`; then the writer waits.
  static constexpr History keep_all() { return {}; }
  /// The newest `depth` samples of each instance.
  static constexpr History keep_last(std::size_t depth) { return {depth}; }

  std::optional<std::size_t> depth{};

  friend bool operator==(const History&, const History&) = default;
};

/// Lets a reader have only the samples that meet a condition (DDS 2.2.2.3.3).
struct ContentFilter {
  /// In the SQL of DDS, Annex B, such as "color = %0 AND size < 20". If it is empty, all samples pass.
  std::string expression{};
  /// The values of %0 to %99, each written as it would be in the expression. A text needs no quotes.
  std::vector<std::string> parameters{};

  friend bool operator==(const ContentFilter&, const ContentFilter&) = default;
};

struct DataWriterQos {
  Reliability reliability = Reliability::reliable;
  Durability durability = Durability::volatile_;
  History history{};
  /// How long a write may wait for room in a full history.
  Duration max_blocking_time = std::chrono::seconds{2};
  /// The writer promises to show within this time that it is alive, in the way that `liveliness` says.
  Duration liveliness_lease = Duration::infinite();
  /// Unset: XCDR1 for a wholly final type, else XCDR2.
  std::optional<cdr::Representation> representation{};
  /// It promises to write each instance at least this often.
  Duration deadline = Duration::infinite();
  Ownership ownership = Ownership::shared;

  // The rest can be changed at any time.

  /// How long after it was written a sample is still sent, and after it arrived still delivered.
  Duration lifespan = Duration::infinite();
  std::int32_t ownership_strength = 0;
  std::vector<std::uint8_t> user_data{};
  /// Whether `unregister_instance` also disposes of the instance. Closing the writer never does.
  bool autodispose_unregistered_instances = false;

  /// This is fixed at creation.
  Liveliness liveliness = Liveliness::automatic;

  friend bool operator==(const DataWriterQos&, const DataWriterQos&) = default;
};

struct DataReaderQos {
  Reliability reliability = Reliability::reliable;
  Durability durability = Durability::volatile_;
  History history{};
  /// Those that a writer may use. Empty: all that the type can have.
  std::vector<cdr::Representation> representations{};
  TypeConsistency type_consistency{};
  /// The longest that a writer may have.
  Duration liveliness_lease = Duration::infinite();
  /// It expects a sample of each instance at least this often.
  Duration deadline = Duration::infinite();
  Ownership ownership = Ownership::shared;
  /// TIME_BASED_FILTER: it gets at most one sample of each instance in this time. If it is reliable, the last
  /// that was held back follows when the time is over.
  Duration minimum_separation{};

  // The rest can be changed at any time.

  /// The longest delay that a writer may allow itself. Ours allow themselves none.
  Duration latency_budget{};
  std::vector<std::uint8_t> user_data{};
  ContentFilter content_filter{};

  /// The weakest kind that a writer may have. This is fixed at creation.
  Liveliness liveliness = Liveliness::automatic;

  friend bool operator==(const DataReaderQos&, const DataReaderQos&) = default;
};

/// It can be changed at any time.
struct PublisherQos {
  /// Names, or patterns with `*`, `?` and `[]`. None is the same as the one name "".
  std::vector<std::string> partitions{};

  friend bool operator==(const PublisherQos&, const PublisherQos&) = default;
};

struct SubscriberQos {
  /// As a publisher's.
  std::vector<std::string> partitions{};

  friend bool operator==(const SubscriberQos&, const SubscriberQos&) = default;
};

}  // namespace wirecall
