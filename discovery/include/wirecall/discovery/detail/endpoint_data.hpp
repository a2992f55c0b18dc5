#pragma once

#include <memory>
#include <string>
#include <vector>

#include <wirecall/discovery/policies.hpp>
#include <wirecall/rtps/detail/wire.hpp>
#include <wirecall/xtypes/type_consistency.hpp>

namespace wirecall::discovery {

enum class DestinationOrder { by_reception_timestamp, by_source_timestamp };

struct Presentation {
  enum class Scope { instance, topic, group };
  Scope scope = Scope::instance;
  bool coherent = false;
  bool ordered = false;

  friend bool operator==(const Presentation&, const Presentation&) = default;
};

struct KnownType;

/// XTypes' TypeInformation, undecoded.
struct TypeInformation {
  std::vector<std::uint8_t> bytes;
  std::endian order = std::endian::little;
  /// It is announced in a parameter that only wirecall reads.
  bool is_private = false;

  friend bool operator==(const TypeInformation&, const TypeInformation&) = default;
};

/// A ContentFilterProperty_t (RTPS 9.6.3.1), undecoded. It is empty for a reader that has no filter.
struct ContentFilterProperty {
  std::vector<std::uint8_t> bytes;
  std::endian order = std::endian::little;

  friend bool operator==(const ContentFilterProperty&, const ContentFilterProperty&) = default;
};

/// What a wirecall service says of itself, on its request reader.
struct ServiceNote {
  /// The values are wire format, and a later version may send others.
  enum class State : std::uint32_t {
    /// Version 0.1.0 does not say.
    unknown,
    /// Nothing is known to keep its requests waiting.
    serving,
    paused,
    draining,
    /// Its server has no pool, and `Server::run` has never been called.
    never_run,
    /// Its server has no pool, and `Server::run` has returned.
    no_longer_run
  };

  /// Scoped names, the most derived first.
  std::vector<std::string> interfaces{};
  /// The operations that are feeds.
  std::vector<std::string> feeds{};
  State state = State::unknown;
  /// The operations that are idempotent, each followed by a space.
  std::string idempotent{};

  bool is_idempotent(const std::string& operation) const {
    return (' ' + idempotent).find(' ' + operation + ' ') != std::string::npos;
  }

  friend bool operator==(const ServiceNote&, const ServiceNote&) = default;
};

/// What SEDP says of a writer or a reader (RTPS 8.5.4.4, with DDS-RPC 7.6.2.1's additions).
/// The defaults are what an absent parameter means, except that a writer's reliability is reliable.
struct EndpointData {
  rtps::Guid guid;
  std::string topic_name;
  std::string type_name;
  std::vector<rtps::Locator> unicast_locators;

  std::string instance_name;
  /// The other endpoint of the same requester or replier.
  std::optional<rtps::Guid> related_entity;
  std::vector<std::string> topic_aliases;

  Reliability reliability = Reliability::best_effort;
  Duration max_blocking_time = std::chrono::milliseconds{100};
  Durability durability = Durability::volatile_;
  Duration deadline = Duration::infinite();
  Duration latency_budget;
  Duration lifespan = Duration::infinite();
  Liveliness liveliness = Liveliness::automatic;
  Duration liveliness_lease = Duration::infinite();
  Ownership ownership = Ownership::shared;
  std::int32_t ownership_strength = 0;
  DestinationOrder destination_order = DestinationOrder::by_reception_timestamp;
  Presentation presentation;
  std::vector<std::string> partitions;
  std::vector<std::uint8_t> user_data;
  /// XTypes' DataRepresentationId: never empty. A writer uses its first.
  std::vector<std::int16_t> representations{0};
  /// A reader's. Absent, it is the default where the reader has type information, and else of no account.
  std::optional<TypeConsistency> type_consistency;
  TypeInformation type_information;
  /// What the type service has made of that, if it has. It is not on the wire.
  std::shared_ptr<KnownType> type;
  /// As the quirks of its participant have it. It is not on the wire either.
  bool reads_later_types = false;
  /// A reader's.
  ContentFilterProperty content_filter;

  /// Ours only: the mapping of a requester's or a replier's endpoint, which then understands control samples.
  std::string mapping;
  std::optional<ServiceNote> service;
  /// Ours only: it matches any type, since its owner checks each call against the other side's.
  bool checks_types = false;

  bool is_writer() const { return rtps::is_writer(guid.entity); }
  friend bool operator==(const EndpointData&, const EndpointData&) = default;
};

/// Visits the topic's name and each alias.
template <class Visit>
void for_each_name(const EndpointData& data, Visit&& visit) {
  visit(data.topic_name);
  for (const std::string& alias : data.topic_aliases) visit(alias);
}

rtps::Buffer serialize(const EndpointData& data);

/// Nothing if the announcement is invalid or has a must-understand parameter that we do not.
std::optional<EndpointData> parse_endpoint_data(rtps::Bytes payload, bool from_wirecall = true);

}  // namespace wirecall::discovery
