// The part of Discovery that announces our endpoints and hears of others'.

#include <wirecall/discovery/detail/discovery.hpp>

#include "announcement_sieve.hpp"
#include "parameters.hpp"

namespace wirecall::discovery {

BuiltinTopic& Discovery::topic_for(const rtps::Guid& endpoint) {
  return rtps::is_writer(endpoint.entity) ? publications_ : subscriptions_;
}

void Discovery::publish(LocalEndpoint& endpoint, EndpointData data, const rtps::Locator& own,
                        rtps::Instant now) {
  const rtps::Guid guid = data.guid;
  topic_for(guid).write(guid.octets(), 0, serialize(data), now, timestamp(now));
  data.type_information = {};

  add_topics(data, now);
  if (data.is_writer() && !data.liveliness_lease.is_infinite() &&
      data.liveliness != Liveliness::manual_by_topic) {
    Assertion& assertion = data.liveliness == Liveliness::automatic ? automatic_ : manual_;
    if (assertion.leases.emplace(guid, data.liveliness_lease).second) assertion.due = now;
  }
  // A new match with one of our own writers counts its lease from here.
  self_->last_heard = now;
  ask_for_ignored_endpoints();
  endpoints_.put({.data = std::make_shared<const EndpointData>(std::move(data)),
                  .peer = self_,
                  .locator = own,
                  .local = &endpoint});
}

void Discovery::ask_for_ignored_endpoints() {
  for (auto& [prefix, participant] : participants_) {
    if (!std::exchange(participant.is_partly_known, false) || participant.has_left) continue;
    for (BuiltinTopic* topic : {&subscriptions_, &publications_})
      topic->read_again(participant.peer, participant.path.current(), participant.builtin_endpoints);
  }
}

// Topics are only ever added. One that is no longer used costs no more than a needless acquaintance.
void Discovery::add_topics(const EndpointData& data, rtps::Instant now) {
  using enum TopicDigest::Role;
  // With so many, nearly every bit of a digest is set anyway.
  constexpr std::size_t most_wanted = 1024;
  if (wanted_.size() >= most_wanted) want_all_topics(now);
  if (wants_all_) return;
  TopicDigest topics = *announcer_.self().topics;
  for_each_name(data, [&](const std::string& name) {
    topics.add(data.is_writer() ? writes : reads, name);
    if (wanted_.insert(TopicDigest::bits_for(data.is_writer() ? reads : writes, name)).second)
      has_new_sieve_ = true;
  });
  announcer_.set_topics(topics, now);
}

void Discovery::want_all_topics(rtps::Instant now) {
  if (std::exchange(wants_all_, true)) return;
  TopicDigest all;
  all.bits.fill(0xff);
  announcer_.set_topics(all, now);
  wanted_.clear();
  has_new_sieve_ = true;
}

// Others take us for one that has the topic, and so make themselves known.
void Discovery::watch(const std::optional<std::string>& topic, rtps::Instant now) {
  if (!topic) return want_all_topics(now);
  for (const auto kind : {rtps::EntityKind::keyless_writer, rtps::EntityKind::keyless_reader})
    add_topics({.guid = {{}, make_entity_id(0, kind)}, .topic_name = *topic}, now);
}

std::optional<rtps::Sieve> Discovery::take_new_sieve() {
  if (!std::exchange(has_new_sieve_, false)) return std::nullopt;
  return wants_all_ ? rtps::Sieve{} : announcement_sieve(context_.vendor, wanted_);
}

void Discovery::announce_withdrawal(const rtps::Guid& endpoint, rtps::Instant now,
                                    const std::optional<rtps::GuidPrefix>& only_to) {
  topic_for(endpoint).write(endpoint.octets(), goodbye_status, serialize_key(pid::endpoint_guid, endpoint),
                            now, timestamp(now), only_to);
}

void Discovery::withdraw(const rtps::Guid& endpoint, rtps::Instant now) {
  constexpr std::size_t most_remembered = 1024;
  announce_withdrawal(endpoint, now);
  if (withdrawn_.size() == most_remembered) withdrawn_.erase(withdrawn_.begin());
  withdrawn_.push_back(endpoint);
  automatic_.leases.erase(endpoint);
  manual_.leases.erase(endpoint);
  endpoints_.retire(endpoint, now);
}

void Discovery::on_endpoint(const rtps::Change& change) {
  const rtps::GuidPrefix& source = change.identity.writer.prefix;
  Participant& participant = participants_.at(source);

  if (change.qos.status != 0) {
    const auto guid = parse_key(pid::endpoint_guid, change.qos, change.payload.bytes());
    // The datagram that brought this was the last heard.
    if (guid && guid->prefix == source) endpoints_.retire(*guid, participant.peer->last_heard);
    return;
  }

  auto data = parse_endpoint_data(change.payload.bytes(), participant.peer->quirks.is_wirecall);
  if (!data || data->guid.prefix != source || rtps::is_builtin(data->guid.entity)) {
    return count_bad_announcement(source, "its data on an endpoint is invalid");
  }
  data->reads_later_types = participant.peer->quirks.reads_later_types;
  if (types_ != nullptr) types_->recognise(*data);
  data->type_information = {};
  const rtps::Locator locator =
      choose_locator(data->unicast_locators, participant.user_traffic).value_or(participant.user_traffic);
  if (!endpoints_.put({std::make_shared<const EndpointData>(std::move(*data)), participant.peer, locator}))
    participant.is_partly_known = true;
}

}  // namespace wirecall::discovery
