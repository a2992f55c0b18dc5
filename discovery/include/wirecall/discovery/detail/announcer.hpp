#pragma once

#include <wirecall/discovery/detail/participant_data.hpp>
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
  void greet(const rtps::Locator& to, const rtps::GuidPrefix& participant, rtps::Timestamp timestamp);

  /// The time between announcements once nothing is new.
  rtps::Nanoseconds period() const;

  using Address = std::pair<rtps::Locator, rtps::GuidPrefix>;
  void say_goodbye(const std::vector<Address>& known, rtps::Timestamp timestamp);

 private:
  rtps::Data announcement() const;
  void renew(rtps::Instant now);

  rtps::Outbox& outbox_;
  ParticipantData self_;
  Audience audience_;
  rtps::Buffer payload_;
  rtps::SequenceNumber version_{1};
  rtps::Instant next_;
  rtps::Nanoseconds interval_;
};

}  // namespace wirecall::discovery
