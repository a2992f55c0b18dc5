#include <fmt/core.h>

#include <wirecall/dds/detail/checks.hpp>
#include <wirecall/dds/detail/endpoint_core.hpp>
#include <wirecall/dds/errors.hpp>

namespace wirecall::detail {

void strip_header(cdr::Buffer& payload, std::size_t size) {
  constexpr std::size_t encapsulation = 4;
  if (size == 0) return;
  std::memmove(payload.data() + encapsulation, payload.data() + encapsulation + size,
               payload.size() - encapsulation - size);
  payload.truncate(payload.size() - size);
}

Partitions::Partitions(DomainParticipant participant, std::vector<std::string> names)
    : participant_{std::move(participant)} {
  rename(std::move(names));
}

std::vector<std::string> Partitions::names() const {
  const auto lock = Access::core(participant_)->lock();
  return names_;
}

void Partitions::rename(std::vector<std::string> names) {
  check_names("partition", names);
  Node& node = *Access::core(participant_);
  const Turn turn{node};
  node.require_open();
  names_ = std::move(names);
  for (EndpointCore* endpoint : endpoints_) endpoint->announce();
}

EndpointCore::EndpointCore(Turn& /*turn*/, std::shared_ptr<Partitions> partitions, const Topic& topic,
                           const TypeSupport& type, rtps::EntityKind kind)
    : partitions_{std::move(partitions)},
      node_{Access::core(partitions_->participant()).get()},
      type_{type.share()} {
  check(topic);
  data_.topic_name = topic.name;
  data_.type_name = topic.type_name.empty() ? type.name : topic.type_name;
  check_name("type name", data_.type_name);
  data_.topic_aliases = topic.aliases;
  data_.guid = {node_->context().prefix, node_->next_entity_id(kind)};
}

Topic EndpointCore::topic() const {
  Topic topic{data_.topic_name};
  topic.type_name = data_.type_name;
  topic.aliases = data_.topic_aliases;
  return topic;
}

void EndpointCore::open(Turn& /*turn*/, Pairing pairing) {
  owner_ = pairing.owner;
  data_.related_entity = pairing.sibling;
  data_.instance_name = std::move(pairing.instance_name);
  data_.mapping = std::move(pairing.mapping);
  announces_type_ = pairing.announces_type;
  own_user_data_ = std::move(pairing.user_data);
  data_.checks_types = pairing.checks_types;
  data_.service = std::move(pairing.service);
  create_protocol_endpoint();
  is_open_ = true;
  partitions_->endpoints_.insert(this);
  announce();
}

void EndpointCore::amend(Turn& /*turn*/, std::vector<std::string> aliases,
                         const discovery::ServiceNote& service) {
  data_.topic_aliases = std::move(aliases);
  if (data_.service) data_.service = service;
  announce();
}

void EndpointCore::announce() {
  data_.partitions = partitions_->names_;
  discovery::EndpointData data = data_;
  data.user_data.insert(data.user_data.begin(), own_user_data_.begin(), own_user_data_.end());
  const discovery::OwnType own{type_->shape, type_->model()};
  discovery::TypeService* const types = node_->discovery().types();
  if (types != nullptr && announces_type_ && (own.shape != nullptr || own.model != nullptr))
    types->describe(data, own);
  node_->discovery().publish(*this, std::move(data), node_->own_locator(), node_->now());
}

void EndpointCore::withdraw() {
  is_open_ = false;
  owner_ = nullptr;
  partitions_->endpoints_.erase(this);
  node_->discovery().withdraw(guid(), node_->now());
}

rtps::Instant EndpointCore::alive_until(const discovery::EndpointData& other) const {
  const rtps::Peer* const peer = node_->router().find_peer(other.guid.prefix);
  if (!other.is_writer() || peer == nullptr || other.liveliness_lease.is_infinite()) return rtps::never;
  if (other.liveliness == Liveliness::automatic)
    return other.guid.prefix == guid().prefix ? rtps::never
                                              : rtps::after(peer->last_heard, other.liveliness_lease);
  const auto proxy = peer->writers.find({other.guid.entity, guid().entity});
  rtps::Instant asserted_at = proxy != peer->writers.end() ? proxy->second->asserted_at() : rtps::Instant{};
  if (other.liveliness == Liveliness::manual_by_participant)
    asserted_at = std::max(asserted_at, peer->asserted_at);
  return rtps::after(asserted_at, other.liveliness_lease);
}

bool EndpointCore::has_other_type_than(const discovery::EndpointData& other) const {
  const discovery::Discovery& discovery = node_->discovery();
  const discovery::EndpointData& own = *discovery.endpoints().entries().at(guid()).data;
  return own.type != nullptr && other.type != nullptr && !discovery.types()->have_same_hash(own, other);
}

void EndpointCore::require_open() const {
  if (is_open()) return;
  throw dds::core::AlreadyClosedError{fmt::format("the {} of topic {} is closed",
                                                  node_->is_closed() ? "participant" : "endpoint",
                                                  rtps::quote(data_.topic_name))};
}

void EndpointCore::require_unowned(std::string_view action, std::string_view remedy) const {
  if (owner_ == nullptr) return;
  throw dds::core::PreconditionNotMetError{
      fmt::format("cannot {} an endpoint of topic {} that belongs to a requester or a replier; {}", action,
                  rtps::quote(data_.topic_name), remedy)};
}

void EndpointCore::on_match_changed(const rtps::Guid& other) {
  if (owner_ != nullptr) owner_->on_match_changed(other);
}

}  // namespace wirecall::detail
