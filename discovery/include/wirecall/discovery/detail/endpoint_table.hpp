#pragma once

#include <deque>
#include <set>

#include <wirecall/discovery/detail/local_endpoint.hpp>
#include <wirecall/discovery/detail/type_service.hpp>

namespace wirecall::discovery {

/// A goodbye travels on another socket than the data, and can overtake the last of it. A writer that has said
/// goodbye is therefore still listened to for this long.
inline constexpr std::chrono::milliseconds goodbye_grace{50};

/// Every known writer and reader, ours included, and which of them match.
class EndpointTable {
 public:
  struct Entry {
    std::shared_ptr<const EndpointData> data;
    std::shared_ptr<rtps::Peer> peer;
    rtps::Locator locator;
    /// Null for another participant's.
    LocalEndpoint* local = nullptr;
    bool is_retiring = false;
  };

  EndpointTable(rtps::Context& context, TypeService* types) : context_{context}, types_{types} {}

  /// Adds an endpoint, or matches it anew with changed QoS. False if there is no room for it.
  bool put(Entry entry);
  /// Matches anew the participant's endpoints of that type.
  void review(const rtps::GuidPrefix& participant, const KnownType& type);
  /// The participant's endpoints at the address `from` are now at `to`.
  void move(const rtps::GuidPrefix& participant, const rtps::Locator& from, const rtps::Locator& to);

  /// The endpoint was deleted. One of ours is not called again.
  void retire(const rtps::Guid& guid, rtps::Instant now);
  void retire_all(const rtps::GuidPrefix& participant, rtps::Instant now);
  /// The participant's lease ran out.
  void lose_all(const rtps::GuidPrefix& participant);

  const std::map<rtps::Guid, Entry>& entries() const { return entries_; }
  /// Those with that topic name or alias that are not on their way out.
  std::vector<const Entry*> on_topic(const std::string& name) const;
  /// It rises with every change.
  std::uint64_t version() const { return version_; }

  rtps::Instant next_timeout() const { return retiring_.empty() ? rtps::never : retiring_.front().second; }
  void handle_timeout(rtps::Instant now);

 private:
  std::vector<rtps::Guid> endpoints_of(const rtps::GuidPrefix& participant) const;
  /// The endpoints of the opposite kind that share a topic with `entry`, where either is ours.
  std::vector<const Entry*> counterparts(const Entry& entry) const;
  bool has_room(const EndpointData& data, const EndpointData* replaced) const;
  void judge(const Entry& own, const Entry& other);
  void judge_all(const Entry& entry);
  void index(const Entry& entry);
  void unindex(const EndpointData& data);
  void erase(const rtps::Guid& guid, bool may_return);
  static void unmatch(LocalEndpoint& own, const rtps::Guid& other, bool may_return);

  struct Topic {
    std::set<rtps::Guid> all;
    std::set<rtps::Guid> local;
  };

  rtps::Context& context_;
  TypeService* types_;
  std::map<rtps::Guid, Entry> entries_;
  /// By topic name and by alias.
  std::map<std::string, Topic> topics_;
  std::deque<std::pair<rtps::Guid, rtps::Instant>> retiring_;
  std::size_t remote_count_ = 0;
  std::size_t remote_bytes_ = 0;
  std::uint64_t version_ = 0;
};

}  // namespace wirecall::discovery
