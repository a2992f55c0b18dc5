#pragma once

#include <wirecall/discovery/detail/announcer.hpp>
#include <wirecall/discovery/detail/builtin_topic.hpp>
#include <wirecall/discovery/detail/endpoint_table.hpp>
#include <wirecall/discovery/detail/path.hpp>
#include <wirecall/rtps/detail/sieve.hpp>

namespace wirecall::discovery {

inline constexpr std::chrono::milliseconds first_greeting_interval{20};

/// Finds participants (SPDP), tells them of our endpoints and hears of theirs (SEDP), and forgets those that
/// say goodbye or outlive their lease.
class Discovery final : rtps::Router::Listener {
 public:
  Discovery(rtps::Router& router, ParticipantData self, Audience audience, rtps::Instant now,
            MakeTypeService make_types = nullptr);

  /// The calendar time at `now`, for stamping what discovery sends.
  void set_calendar(rtps::Instant now, rtps::Timestamp timestamp);

  /// Our interfaces have changed.
  void set_addresses(std::vector<rtps::Locator> metatraffic, std::vector<rtps::Locator> user,
                     std::vector<rtps::Locator> audience, rtps::Instant now);

  /// Says which participant is heard but does not hear us. Empty if none.
  std::string explain_one_way() const;

  /// Announces a new endpoint of ours or its new QoS, and matches it. Our other endpoints reach it at `own`.
  void publish(LocalEndpoint& endpoint, EndpointData data, const rtps::Locator& own, rtps::Instant now);
  void withdraw(const rtps::Guid& endpoint, rtps::Instant now);

  /// The application has shown that it is alive.
  void assert_liveliness(rtps::Instant now) {
    self_->asserted_at = now;
    if (!manual_.leases.empty()) manual_.due = std::min(manual_.due, std::max(now, manual_.next_allowed));
  }

  /// Learns from now on of all endpoints of a topic, or with no name of every topic, without having one
  /// itself.
  void watch(const std::optional<std::string>& topic, rtps::Instant now);
  const EndpointTable& endpoints() const { return endpoints_; }
  struct Acquaintance {
    rtps::GuidPrefix prefix;
    std::string name;
    rtps::VendorId vendor;
    rtps::Locator locator;
    bool has_answered;
  };
  std::vector<Acquaintance> participants() const;
  /// Null without type discovery.
  TypeService* types() const { return types_.get(); }

  /// Which datagrams need not be delivered, if that has changed.
  std::optional<rtps::Sieve> take_new_sieve();

  /// This participant has not run for that long, as when a debugger stops it. What others sent meanwhile is
  /// still unread, so their silence is not held against them, and they may have taken us for lost.
  void note_pause(rtps::Nanoseconds length, rtps::Instant now);
  void say_goodbye(rtps::Instant now);

  rtps::Instant next_timeout() const;
  void handle_timeout(rtps::Instant now);

 private:
  struct Participant {
    std::shared_ptr<rtps::Peer> peer;
    std::string name;
    rtps::VendorId vendor;
    /// To its discovery port.
    Path path;
    rtps::Locator user_traffic;
    std::uint32_t builtin_endpoints;
    /// Of its latest announcement.
    rtps::SequenceNumber version;
    Duration lease;
    rtps::Instant found_at;
    rtps::Instant greet_at;
    /// Until it answers, it is greeted at growing intervals.
    rtps::Nanoseconds greeting_interval;
    /// It has said goodbye, and only its last data is still awaited.
    bool has_left = false;
    /// Some of its endpoints found no room.
    bool is_partly_known = false;
    bool is_known_as_one_way = false;
    /// How often it was told to forget us, so that it would choose our address anew.
    unsigned fresh_starts = 0;
    /// When its path was last probed, if the answer is still to be looked at.
    rtps::Instant probed_at = rtps::never;
    rtps::Instant check_at = rtps::never;
    /// Its lease counts from no earlier than this.
    rtps::Instant excused_at = rtps::at_once;
    rtps::Instant timer = rtps::never;
  };

  /// One of our endpoints that a participant is to match anew.
  struct Renewal {
    rtps::GuidPrefix participant;
    rtps::Guid endpoint;
    rtps::Instant due;
    bool is_announced = false;
  };

  /// Our writers of one kind of liveliness that have a finite lease, and the message that renews it.
  struct Assertion {
    std::map<rtps::Guid, Duration> leases;
    rtps::Instant due = rtps::never;
    rtps::Instant next_allowed = rtps::at_once;
  };

  void on_announcement(const rtps::Envelope& envelope, const rtps::Data& data, const rtps::Locator& source,
                       rtps::Instant now) override;
  bool ask_for_timestamp(const rtps::GuidPrefix& peer) override;
  void on_counts_restarted(const rtps::GuidPrefix& peer, rtps::EntityId endpoint, rtps::Instant now) override;
  void advance_renewals(rtps::Instant now);
  /// Returns whether it is over.
  bool advance(Renewal& renewal, rtps::Instant now);
  void add_participant(const ParticipantData& data, rtps::SequenceNumber version,
                       const rtps::Envelope& envelope, const rtps::Locator& source, rtps::Instant now);
  void replace_predecessor(const rtps::Locator& address, rtps::Instant now);
  void note_departure(const rtps::GuidPrefix& participant, rtps::Instant now);
  void remove(Participant& participant);
  void on_goodbye(Participant& participant, rtps::Instant now);
  void on_participant_timer(Participant& participant, rtps::Instant now);
  void set_timer(Participant& participant, rtps::Instant when);
  void unmatch_builtins(const rtps::GuidPrefix& participant);

  void follow(Participant& participant, const rtps::Locator& from);
  void check_path(Participant& participant, rtps::Instant now);
  void greet(Participant& participant, rtps::Instant now);
  void check_answers(Participant& participant);

  void add_topics(const EndpointData& data, rtps::Instant now);
  void want_all_topics(rtps::Instant now);
  void ask_for_ignored_endpoints();
  void on_endpoint(const rtps::Change& change);
  BuiltinTopic& topic_for(const rtps::Guid& endpoint);
  void announce_withdrawal(const rtps::Guid& endpoint, rtps::Instant now,
                           const std::optional<rtps::GuidPrefix>& only_to = {});

  void send_assertions(rtps::Instant now);
  void on_participant_message(const rtps::Change& change);
  void count_bad_announcement(const rtps::GuidPrefix& source, std::string_view why);
  rtps::Timestamp timestamp(rtps::Instant now) const { return calendar_origin_ + now.time_since_epoch(); }

  rtps::Router& router_;
  rtps::Context& context_;
  rtps::Timestamp calendar_origin_;
  Announcer announcer_;
  std::shared_ptr<rtps::Peer> self_;
  std::unique_ptr<TypeService> types_;
  EndpointTable endpoints_;
  BuiltinTopic subscriptions_;
  BuiltinTopic publications_;
  BuiltinTopic participant_messages_;
  std::map<rtps::GuidPrefix, Participant> participants_;
  recycled::set<std::pair<rtps::Instant, rtps::GuidPrefix>> timers_;
  /// What a digest has if its participant may have an endpoint that matches one of ours.
  std::set<TopicDigest::Bits> wanted_;
  bool has_new_sieve_ = true;
  bool wants_all_ = false;
  /// The participants whose leases ran out last, and the endpoints that we withdrew last. A participant that
  /// returns may never have lost us, and would keep those whose goodbyes it missed.
  std::vector<rtps::GuidPrefix> lost_;
  std::vector<rtps::Guid> withdrawn_;
  std::vector<Renewal> renewals_;
  /// The participants that have just ended, and until when a late announcement of theirs is ignored.
  std::vector<std::pair<rtps::GuidPrefix, rtps::Instant>> departed_;
  Assertion automatic_;
  Assertion manual_;
};

}  // namespace wirecall::discovery
