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
  has_had_several_addresses_ = has_had_several_addresses_ || has_several_addresses();
  renew(now);
}

void Announcer::renew(rtps::Instant now) {
  version_ = version_ + 1;
  next_ = now;
  interval_ = first_interval;
}

rtps::Nanoseconds Announcer::period() const {
  return std::min<rtps::Nanoseconds>(self_.lease.to_chrono() / 5, 10s);
}

rtps::Data Announcer::announcement(rtps::SequenceNumber version, const rtps::Buffer& payload) const {
  return {spdp_route,
          version,
          {.key_hash = rtps::Guid{self_.prefix, rtps::EntityId::participant}.octets()},
          payload.bytes()};
}

rtps::Buffer Announcer::payload_with(const std::vector<rtps::Locator>& addresses) const {
  // More would not fit one Ethernet frame.
  constexpr std::size_t most_addresses = 12;
  ParticipantData told = self_;
  for (std::vector<rtps::Locator>* locators : {&told.metatraffic_unicast, &told.default_unicast}) {
    if (!addresses.empty()) {
      const std::uint32_t port = locators->front().port;
      locators->clear();
      for (const rtps::Locator& address : addresses) locators->push_back(address.at_port(port));
    }
    locators->resize(std::min(locators->size(), most_addresses));
  }
  return serialize(told);
}

// A greeting is made for its receiver, so no announcement to all, with its fewer addresses, may supersede it.
rtps::SequenceNumber Announcer::greeting_version() const {
  constexpr std::int64_t lead = 1'000'000'000;
  return has_had_several_addresses_ ? version_ + lead : version_;
}

void Announcer::announce(rtps::Instant now, rtps::Timestamp timestamp) {
  for (const rtps::Locator& locator : audience_.locators) {
    for (const rtps::Outlet& outlet : outbox_.outlets(locator)) {
      outbox_.send_unreliably(locator, {}, announcement(version_, payload_with(outlet.addresses)), timestamp,
                              outlet.interface);
    }
  }
  interval_ = std::min(interval_, period());
  // Each announcement costs the kernel work for every neighbour, so in a crowd they are rarer. No lease
  // depends on them: those who know us are greeted.
  next_ = now + interval_ * (1 + audience_.neighbours / 8);
  interval_ *= 3;
}

void Announcer::greet(const rtps::Peer& peer, const Path& path, rtps::Timestamp timestamp) {
  std::vector<rtps::Locator> addresses = outbox_.outlets(path.current()).front().addresses;
  const auto add = [&](const rtps::Locator& address) {
    if (std::ranges::count(addresses, address) == 0) addresses.push_back(address);
  };
  if (!addresses.empty()) {
    for (const rtps::Locator& theirs : path.candidates()) {
      const std::vector<rtps::Outlet> outlets = outbox_.outlets(theirs);
      for (const rtps::Locator& ours : outlets.front().addresses) {
        // Container bridges have the same address on every host.
        if (ours.address != theirs.address) add(ours);
      }
    }
    // A wirecall peer tries out the others when the one that it uses fails.
    if (peer.quirks.is_wirecall) {
      for (const rtps::Locator& own : self_.metatraffic_unicast) add(own.at_port(0));
    }
  }
  outbox_.send_unreliably(path.current(), peer.prefix,
                          announcement(greeting_version(), payload_with(addresses)), timestamp);
}

void Announcer::say_goodbye(const std::vector<Address>& known, rtps::Timestamp timestamp) {
  for (const Address& one : known) say_goodbye_to(one, timestamp);
  for (const rtps::Locator& locator : audience_.locators) say_goodbye_to({locator, {}}, timestamp);
  next_ = rtps::never;
}

void Announcer::say_goodbye_to(const Address& one, rtps::Timestamp timestamp) {
  const rtps::Buffer key = serialize_key(pid::participant_guid, {self_.prefix, rtps::EntityId::participant});
  rtps::Data goodbye = announcement(greeting_version() + 1, key);
  goodbye.qos.status = goodbye_status;
  outbox_.send_unreliably(one.first, one.second, goodbye, timestamp);
}

}  // namespace wirecall::discovery
