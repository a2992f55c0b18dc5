// The part of Discovery that finds an address at which each participant answers, and keeps to one that does.

#include <fmt/core.h>

#include <wirecall/discovery/detail/discovery.hpp>

namespace wirecall::discovery {
namespace {

using namespace std::chrono_literals;

std::string one_way(const rtps::GuidPrefix& participant, const rtps::Locator& locator) {
  return fmt::format(
      "participant {} is heard but does not answer, so datagrams from here to {} seem not to arrive; check "
      "firewalls, routes and its WIRECALL_INTERFACES",
      to_string(participant), to_string(locator));
}

}  // namespace

void Discovery::set_addresses(std::vector<rtps::Locator> metatraffic, std::vector<rtps::Locator> user,
                              std::vector<rtps::Locator> audience, rtps::Instant now) {
  announcer_.set_addresses(std::move(metatraffic), std::move(user), std::move(audience), now);
  for (auto& [prefix, participant] : participants_) {
    if (participant.has_left) continue;
    participant.path.doubt();
    participant.greet_at = now;
    if (participant.probed_at == rtps::never) participant.check_at = now;
    set_timer(participant, now);
  }
}

void Discovery::follow(Participant& participant, const rtps::Locator& from) {
  const rtps::Locator& to = participant.path.current();
  if (to.address == from.address) return;
  const rtps::GuidPrefix& prefix = participant.peer->prefix;
  context_.log.info(fmt::format("sending to participant {} at {} rather than {}", to_string(prefix),
                                to_string(to), to_string(from)));
  if (participant.user_traffic.address == from.address) participant.user_traffic.address = to.address;
  participant.peer->move(from, to);
  endpoints_.move(prefix, from, to);
}

// Hearing a participant says nothing of the way to it, so one with several addresses is probed now and then.
void Discovery::check_path(Participant& participant, rtps::Instant now) {
  rtps::Peer& peer = *participant.peer;
  Path& path = participant.path;
  rtps::ReaderProxy* const reader = publications_.reader_at(peer.prefix);
  const rtps::Instant probed_at = std::exchange(participant.probed_at, rtps::never);
  participant.check_at = now + announcer_.period();
  if (reader == nullptr || !path.has_choice()) return;

  if (probed_at != rtps::never && reader->is_silent_for((now - probed_at) / 2, now)) {
    const rtps::Locator from = path.current();
    path.try_another(peer.last_heard > probed_at ? std::optional{peer.heard_from} : std::nullopt);
    follow(participant, from);
    participant.greet_at = now;
  } else if (probed_at != rtps::never) {
    path.confirm();
    if (!path.is_unsure()) return;
  }
  reader->probe();
  participant.probed_at = now;
  const auto patience = std::max<rtps::Nanoseconds>(200ms, 4 * peer.round_trip.timeout(0));
  participant.check_at = now + patience * (1 + std::min(path.failures() / 4, 10U));
}

void Discovery::greet(Participant& participant, rtps::Instant now) {
  constexpr unsigned most_fresh_starts = 3;
  const rtps::Peer& peer = *participant.peer;
  // Where one interface has addresses in several subnets, our multicast cannot have only the one that faces
  // it. Fast DDS may hear a greeting while it is acting on the multicast, and answer for some topics only.
  const auto is_unanswered = [&](BuiltinTopic& topic) {
    return topic.reader_at(peer.prefix) != nullptr && !topic.is_known_to(peer.prefix);
  };
  if (peer.may_have_wrong_address && (is_unanswered(publications_) || is_unanswered(subscriptions_)) &&
      participant.greeting_interval > 500ms && participant.fresh_starts < most_fresh_starts) {
    ++participant.fresh_starts;
    announcer_.say_goodbye_to({participant.path.current(), peer.prefix}, timestamp(now));
    participant.greeting_interval = first_greeting_interval;
  } else {
    announcer_.greet(peer, participant.path, timestamp(now));
  }
  if (publications_.is_known_to(peer.prefix)) participant.greeting_interval = announcer_.period();
  participant.greeting_interval = std::min(participant.greeting_interval, announcer_.period());
  participant.greet_at = now + participant.greeting_interval;
  participant.greeting_interval *= 2;
}

void Discovery::check_answers(Participant& participant) {
  const rtps::Peer& peer = *participant.peer;
  if (peer.has_answered || peer.last_heard < participant.found_at + 2s) return;
  if (!std::exchange(participant.is_known_as_one_way, true))
    context_.log.warning(one_way(peer.prefix, participant.path.current()));
}

std::string Discovery::explain_one_way() const {
  for (const auto& [prefix, participant] : participants_) {
    const rtps::Peer& peer = *participant.peer;
    if (!peer.has_answered && !participant.has_left && peer.last_heard > participant.found_at)
      return one_way(prefix, participant.path.current());
  }
  return {};
}

}  // namespace wirecall::discovery
