#include <wirecall/discovery/detail/announcer.hpp>

#include "parameters.hpp"

namespace wirecall::discovery {
namespace {

using namespace std::chrono_literals;

constexpr rtps::Route spdp_route{rtps::EntityId::spdp_reader, rtps::EntityId::spdp_writer};
constexpr rtps::Nanoseconds first_interval = 25ms;

}  // namespace

// The first endpoints usually follow at once, so the first announcement waits a moment for their topics.
Announcer::Announcer(rtps::Outbox& outbox, ParticipantData self, Audience audience, rtps::Instant now)
    : outbox_{outbox},
      self_{std::move(self)},
      audience_{std::move(audience)},
      next_{now + first_interval},
      interval_{first_interval} {
  self_.topics.emplace();
  payload_ = serialize(self_);
}

void Announcer::set_topics(const TopicDigest& topics, rtps::Instant now) {
  if (topics == self_.topics) return;
  self_.topics = topics;
  renew(now);
}

void Announcer::set_addresses(std::vector<rtps::Locator> metatraffic, std::vector<rtps::Locator> user,
                              std::vector<rtps::Locator> audience, rtps::Instant now) {
  self_.metatraffic_unicast = std::move(metatraffic);
  self_.default_unicast = std::move(user);
  audience_.locators = std::move(audience);
  renew(now);
}

void Announcer::renew(rtps::Instant now) {
  payload_ = serialize(self_);
  version_ = version_ + 1;
  next_ = now;
  interval_ = first_interval;
}

rtps::Nanoseconds Announcer::period() const {
  return std::min<rtps::Nanoseconds>(self_.lease.to_chrono() / 5, 10s);
}

rtps::Data Announcer::announcement() const {
  return {spdp_route,
          version_,
          {.key_hash = rtps::Guid{self_.prefix, rtps::EntityId::participant}.octets()},
          payload_.bytes()};
}

void Announcer::announce(rtps::Instant now, rtps::Timestamp timestamp) {
  for (const auto& locator : audience_.locators)
    outbox_.send_unreliably(locator, {}, announcement(), timestamp);
  interval_ = std::min(interval_, period());
  // Each announcement costs the kernel work for every neighbour, so in a crowd they are rarer. No lease
  // depends on them: those who know us are greeted.
  next_ = now + interval_ * (1 + audience_.neighbours / 8);
  interval_ *= 3;
}

void Announcer::greet(const rtps::Locator& to, const rtps::GuidPrefix& participant,
                      rtps::Timestamp timestamp) {
  outbox_.send_unreliably(to, participant, announcement(), timestamp);
}

void Announcer::say_goodbye(const std::vector<Address>& known, rtps::Timestamp timestamp) {
  const rtps::Buffer key = serialize_key(pid::participant_guid, {self_.prefix, rtps::EntityId::participant});
  rtps::Data goodbye = announcement();
  goodbye.sequence_number = version_ + 1;
  goodbye.qos.status = goodbye_status;
  goodbye.payload = key.bytes();
  for (const auto& [locator, participant] : known)
    outbox_.send_unreliably(locator, participant, goodbye, timestamp);
  for (const auto& locator : audience_.locators) outbox_.send_unreliably(locator, {}, goodbye, timestamp);
  next_ = rtps::never;
}

}  // namespace wirecall::discovery
