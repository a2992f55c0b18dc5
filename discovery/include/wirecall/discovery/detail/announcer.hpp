#pragma once

#include <wirecall/discovery/detail/participant_data.hpp>
#include <wirecall/discovery/detail/path.hpp>
#include <wirecall/rtps/detail/outbox.hpp>

namespace wirecall::discovery {

/// Those who may not know us yet.
struct Audience {
  /// The multicast group and the ports to probe.
  std::vector<rtps::Locator> locators;
  /// How many participants are known to share this host.
  std::uint32_t neighbours = 0;
};

/// The sending half of SPDP (RTPS 8.5.3): what we say of ourselves, and when.
///
/// Other stacks do not try out the addresses that they are told: Cyclone sends to the lowest, and Fast DDS
/// keeps the first four. So each announcement has only the addresses that face those who hear it.
class Announcer {
 public:
  Announcer(rtps::Outbox& outbox, ParticipantData self, Audience audience, rtps::Instant now);

  const ParticipantData& self() const { return self_; }

  /// Announces the change at once, and a few more times soon after in case that is lost.
  void set_topics(const TopicDigest& topics, rtps::Instant now);
  void set_addresses(std::vector<rtps::Locator> metatraffic, std::vector<rtps::Locator> user,
                     std::vector<rtps::Locator> audience, rtps::Instant now);

  rtps::Instant next_timeout() const { return next_; }
  void announce(rtps::Instant now, rtps::Timestamp timestamp);

  /// Announces to one participant, which learns from the INFO_DST that we know it.
  void greet(const rtps::Peer& peer, const Path& path, rtps::Timestamp timestamp);
  bool has_several_addresses() const { return self_.metatraffic_unicast.size() > 1; }

  /// The time between announcements once nothing is new.
  rtps::Nanoseconds period() const;

  using Address = std::pair<rtps::Locator, rtps::GuidPrefix>;
  void say_goodbye(const std::vector<Address>& known, rtps::Timestamp timestamp);
  void say_goodbye_to(const Address& one, rtps::Timestamp timestamp);

 private:
  rtps::Data announcement(rtps::SequenceNumber version, const rtps::Buffer& payload) const;
  /// What we say of ourselves, with only these of our addresses, or with all if there are none.
  rtps::Buffer payload_with(const std::vector<rtps::Locator>& addresses) const;
  rtps::SequenceNumber greeting_version() const;
  void renew(rtps::Instant now);

  rtps::Outbox& outbox_;
  ParticipantData self_;
  Audience audience_;
  rtps::SequenceNumber version_{1};
  bool has_had_several_addresses_ = has_several_addresses();
  rtps::Instant next_;
  rtps::Nanoseconds interval_;
};

}  // namespace wirecall::discovery
