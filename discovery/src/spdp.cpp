// The part of Discovery that keeps track of other participants.

#include <fmt/core.h>

#include <wirecall/discovery/detail/discovery.hpp>

#include "parameters.hpp"

namespace wirecall::discovery {

void Discovery::on_announcement(const rtps::Envelope& envelope, const rtps::Data& data,
                                const rtps::Locator& source, rtps::Instant now) {
  if (envelope.source == context_.prefix || data.unusable) return;

  if (data.qos.status != 0) {
    const auto leaving = parse_key(pid::participant_guid, data.qos, data.payload);
    const auto known = participants_.find(leaving ? leaving->prefix : envelope.source);
    if (known != participants_.end() && !known->second.has_left) on_goodbye(known->second, now);
    return;
  }

  const auto announced = parse_participant_data(data.payload, envelope.vendor == context_.vendor);
  if (!announced) return count_bad_announcement(envelope.source, "its participant data is invalid");
  const ParticipantData& self = announcer_.self();
  if (announced->prefix == self.prefix || announced->domain_tag != self.domain_tag) return;
  if (announced->domain && announced->domain != self.domain) return;

  const auto known = participants_.find(announced->prefix);
  if (known == participants_.end())
    return add_participant(*announced, data.sequence_number, envelope, source, now);
  Participant& participant = known->second;
  if (participant.has_left) return;
  participant.peer->last_heard = now;
  participant.peer->heard_from = source;
  participant.lease = announced->lease;
  if (data.sequence_number == participant.version && participant.peer->quirks.is_wirecall) {
    participant.path.add(announced->metatraffic_unicast);
  } else if (data.sequence_number >= participant.version) {
    participant.version = data.sequence_number;
    const rtps::Locator from = participant.path.current();
    participant.path.update(announced->metatraffic_unicast, source);
    follow(participant, from);
  }
  set_timer(participant, std::min(participant.timer, rtps::after(now, participant.lease)));
}

void Discovery::add_participant(const ParticipantData& data, rtps::SequenceNumber version,
                                const rtps::Envelope& envelope, const rtps::Locator& source,
                                rtps::Instant now) {
  // One that has taken us for a peer must become ours too, or it would wait for our answers.
  const bool knows_us = envelope.destination == context_.prefix;
  const auto is_offered = [&](const TopicDigest::Bits& topic) { return data.topics->has(topic); };
  if (!knows_us && !wants_all_ && data.topics && std::ranges::none_of(wanted_, is_offered)) return;

  const auto is_late = [&](const auto& gone) { return gone.first == data.prefix && now < gone.second; };
  if (std::ranges::any_of(departed_, is_late)) return;

  Path path;
  if (!path.update(data.metatraffic_unicast, source))
    return count_bad_announcement(data.prefix, "it has no unicast UDP locator of our IP version");
  const rtps::Locator metatraffic = path.current();
  if (envelope.vendor == context_.vendor && metatraffic.address == source.address)
    replace_predecessor(metatraffic, now);
  if (participants_.size() >= context_.limits.max_participants) {
    if (rtps::is_worth_logging(++context_.counters.dropped.excess_announcements)) {
      context_.log.warning(fmt::format("ignoring participant {}: raise Limits::max_participants, now {}",
                                       to_string(data.prefix), participants_.size()));
    }
    return;
  }

  Participant& participant = participants_[data.prefix] = {
      .peer = router_.add_peer(data.prefix, envelope.vendor, now),
      .name = data.name.substr(0, 256),
      .vendor = envelope.vendor,
      .path = std::move(path),
      .user_traffic = choose_locator(data.default_unicast, metatraffic).value_or(metatraffic),
      .builtin_endpoints = data.builtin_endpoints,
      .version = version,
      .lease = data.lease,
      .found_at = now,
      .greet_at = knows_us && !announcer_.has_several_addresses() ? now + announcer_.period() : now,
      .greeting_interval = first_greeting_interval,
      .check_at = now};
  participant.peer->quirks = rtps::quirks_of(envelope.vendor, context_.vendor, data.is_early_cyclone);
  participant.peer->may_have_wrong_address =
      participant.peer->quirks.keeps_first_address && announcer_.has_several_addresses();
  participant.peer->heard_from = source;
  participant.peer->receive_buffer = data.receive_buffer;
  context_.log.info(fmt::format("found participant {} {} of vendor {:02x}.{:02x} at {}",
                                to_string(data.prefix), rtps::quote(data.name), envelope.vendor[0],
                                envelope.vendor[1], to_string(metatraffic)));
  // Subscriptions go first, so that a replier knows the reply reader by the time it learns of the request
  // writer.
  for (BuiltinTopic* topic : {&subscriptions_, &publications_, &participant_messages_}) {
    topic->match(participant.peer, metatraffic, data.builtin_endpoints);
  }
  if (types_ != nullptr) types_->meet(participant.peer, metatraffic, data.builtin_endpoints);
  if (std::erase(lost_, data.prefix) != 0) {
    for (const rtps::Guid& endpoint : withdrawn_) announce_withdrawal(endpoint, now, data.prefix);
  }
  on_participant_timer(participant, now);
}

// Each of our participants has its own port, so one that was heard from there before has ended. Other stacks
// may share a port among participants.
void Discovery::replace_predecessor(const rtps::Locator& address, rtps::Instant now) {
  const auto found = std::ranges::find_if(participants_, [&](const auto& entry) {
    const Participant& other = entry.second;
    return other.path.current() == address && other.peer->heard_from.address == address.address &&
           !other.has_left && other.peer->quirks.is_wirecall;
  });
  if (found == participants_.end()) return;
  context_.log.info(fmt::format("lost participant {}: another has started at {}", to_string(found->first),
                                to_string(address)));
  note_departure(found->first, now);
  remove(found->second);
}

// Not for good, since anybody can say goodbye in another's name.
void Discovery::note_departure(const rtps::GuidPrefix& participant, rtps::Instant now) {
  while (!departed_.empty() &&
         (departed_.front().second <= now || departed_.size() >= context_.limits.max_participants))
    departed_.erase(departed_.begin());
  departed_.emplace_back(participant, now + std::chrono::seconds{1});
}

void Discovery::remove(Participant& participant) {
  const rtps::GuidPrefix prefix = participant.peer->prefix;
  if (!participant.has_left) {
    lost_.push_back(prefix);
    if (lost_.size() > context_.limits.max_participants) lost_.erase(lost_.begin());
  }
  unmatch_builtins(prefix);
  endpoints_.lose_all(prefix);
  router_.remove_peer(prefix, !participant.has_left);
  set_timer(participant, rtps::never);
  participants_.erase(prefix);
}

void Discovery::on_goodbye(Participant& participant, rtps::Instant now) {
  const rtps::GuidPrefix& prefix = participant.peer->prefix;
  context_.log.info(fmt::format("participant {} said goodbye", to_string(prefix)));
  participant.has_left = true;
  note_departure(prefix, now);
  unmatch_builtins(prefix);
  endpoints_.retire_all(prefix, now);
  set_timer(participant, now + goodbye_grace);
}

void Discovery::on_participant_timer(Participant& participant, rtps::Instant now) {
  const rtps::GuidPrefix prefix = participant.peer->prefix;
  if (participant.has_left) return remove(participant);
  // Whatever lease it claims, an address that has never answered is not sent to for long.
  constexpr Duration longest_unproven_lease = std::chrono::seconds{10};
  const Duration lease = participant.peer->has_answered ? participant.lease
                                                        : std::min(participant.lease, longest_unproven_lease);
  const rtps::Instant lease_end =
      rtps::after(std::max(participant.peer->last_heard, participant.excused_at), lease);
  if (lease_end <= now) {
    context_.log.info(fmt::format("lost participant {}: nothing heard for its lease of {}", to_string(prefix),
                                  rtps::to_string(lease)));
    return remove(participant);
  }
  if (participant.check_at <= now) check_path(participant, now);
  check_answers(participant);

  // Greetings go on for good: a peer that found us by probing is not in our audience, and has our lease to
  // mind.
  if (participant.greet_at <= now) greet(participant, now);
  const rtps::Instant check_at = participant.path.has_choice() ? participant.check_at : rtps::never;
  set_timer(participant, std::min({participant.greet_at, check_at, lease_end}));
}

// Only once for each silence, or a participant that is always late would never lose anybody.
void Discovery::note_pause(rtps::Nanoseconds length, rtps::Instant now) {
  const bool may_be_forgotten = length >= announcer_.self().lease.to_chrono() / 2;
  for (auto& [prefix, participant] : participants_) {
    if (participant.has_left) continue;
    if (participant.peer->last_heard > participant.excused_at) participant.excused_at = now;
    if (!may_be_forgotten) continue;
    for (const auto& [pair, reader] : participant.peer->readers) reader->doubt();
    participant.greet_at = now;
    set_timer(participant, now);
  }
  handle_timeout(now);
}

void Discovery::set_timer(Participant& participant, rtps::Instant when) {
  timers_.erase({participant.timer, participant.peer->prefix});
  participant.timer = when;
  if (when != rtps::never) timers_.emplace(when, participant.peer->prefix);
}

void Discovery::unmatch_builtins(const rtps::GuidPrefix& participant) {
  for (BuiltinTopic* topic : {&subscriptions_, &publications_, &participant_messages_})
    topic->unmatch(participant);
  if (types_ != nullptr) types_->forget(participant);
}

std::vector<Discovery::Acquaintance> Discovery::participants() const {
  std::vector<Acquaintance> known;
  for (const auto& [prefix, it] : participants_) {
    if (!it.has_left) known.push_back({prefix, it.name, it.vendor, it.path.current(), it.peer->has_answered});
  }
  return known;
}

void Discovery::say_goodbye(rtps::Instant now) {
  std::vector<Announcer::Address> known;
  for (const auto& [prefix, participant] : participants_) {
    if (!participant.has_left) known.emplace_back(participant.path.current(), prefix);
  }
  announcer_.say_goodbye(known, timestamp(now));
}

}  // namespace wirecall::discovery
