#pragma once

#include <map>

#include <wirecall/dds/participant.hpp>
#include <wirecall/dds/sample_identity.hpp>

namespace wirecall {

namespace detail {
class EndpointCore;
}

/// What a writer or a reader is about. A name converts to it.
struct Topic {
  Topic(std::string topic_name) : name{std::move(topic_name)} {}
  Topic(const char* topic_name) : name{topic_name} {}

  std::string name;
  /// Empty: the name in the type's description.
  std::string type_name;
  /// Other topics that it also matches, whatever their type is called (DDS-RPC 7.4.3).
  std::vector<std::string> aliases;
};

/// A matched reader or writer.
struct Match {
  dds::GUID_t guid;
  std::vector<std::uint8_t> user_data;
  /// False for a writer that has not shown within its `liveliness_lease` that it is alive.
  bool is_alive = true;
};

/// What `DataWriter` and `DataReader` have in common.
class Endpoint : public detail::Handle<detail::EndpointCore> {
 public:
  dds::GUID_t guid() const;
  Topic topic() const;

  std::vector<Match> matches() const;
  /// The endpoints of the same topic that do not match, each with the reason.
  std::map<dds::GUID_t, Mismatch> mismatches() const;

  /// Waits until `count` endpoints match and, if reliable, have shown that they know this one. From then on
  /// nothing written is missed.
  bool wait_for_matches(std::size_t count, Duration max_wait) const;

  /// How often a `deadline` has passed without a sample, counted for each instance that is alive.
  std::uint64_t missed_deadlines() const;

  /// A writer first waits up to `Limits::max_linger` for its readers to acknowledge.
  void close();

 protected:
  using Handle::Handle;
  Endpoint() = default;
};

}  // namespace wirecall
