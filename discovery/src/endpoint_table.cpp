#include <fmt/core.h>

#include <wirecall/discovery/detail/endpoint_table.hpp>
#include <wirecall/discovery/detail/matching.hpp>

namespace wirecall::discovery {
namespace {

using rtps::Guid;

bool has_same_identity(const EndpointData& a, const EndpointData& b) {
  return a.topic_name == b.topic_name && a.reliability == b.reliability && a.durability == b.durability;
}

/// About what keeping it costs, the table's own nodes included.
std::size_t memory_for(const EndpointData& data) {
  constexpr std::size_t per_name = 256;
  std::size_t bytes = sizeof data + per_name + data.type_name.size() + data.instance_name.size() +
                      data.mapping.size() + data.user_data.size() + data.type_information.bytes.size() +
                      data.content_filter.bytes.size() + 2 * data.representations.size() +
                      data.unicast_locators.size() * sizeof(rtps::Locator);
  for_each_name(data, [&](const std::string& name) { bytes += per_name + 2 * name.size(); });
  const auto add = [&](const std::vector<std::string>& names) {
    for (const std::string& name : names) bytes += 2 * sizeof(std::string) + name.size();
  };
  add(data.partitions);
  if (data.service) add(data.service->interfaces), add(data.service->feeds);
  if (data.service) bytes += data.service->idempotent.size();
  return bytes;
}

}  // namespace

// Half is kept for our own topics, so that others cannot crowd out what we are looking for.
bool EndpointTable::has_room(const EndpointData& data, const EndpointData* replaced) const {
  bool is_ours = false;
  for_each_name(data, [&](const std::string& name) {
    const auto topic = topics_.find(name);
    is_ours = is_ours || (topic != topics_.end() && !topic->second.local.empty());
  });
  const std::size_t share = is_ours ? 1 : 2;
  const std::size_t freed = replaced != nullptr ? memory_for(*replaced) : 0;
  if (freed >= memory_for(data)) return true;
  return (replaced != nullptr || remote_count_ < context_.limits.max_remote_endpoints / share) &&
         remote_bytes_ - freed + memory_for(data) <= context_.limits.max_remote_endpoint_bytes / share;
}

bool EndpointTable::put(Entry entry) {
  const Guid guid = entry.data->guid;
  const auto known = entries_.find(guid);
  const EndpointData* replaced = known == entries_.end() ? nullptr : known->second.data.get();
  if (replaced != nullptr && !has_same_identity(*replaced, *entry.data)) {
    erase(guid, true);
    replaced = nullptr;
  }

  if (entry.local == nullptr) {
    if (!has_room(*entry.data, replaced)) {
      if (rtps::is_worth_logging(++context_.counters.dropped.excess_announcements)) {
        context_.log.warning(
            fmt::format("ignoring an endpoint of topic {}: {} are known, in {} bytes; raise "
                        "Limits::max_remote_endpoints or "
                        "max_remote_endpoint_bytes",
                        rtps::quote(entry.data->topic_name), remote_count_, remote_bytes_));
      }
      return false;
    }
    if (replaced == nullptr) ++remote_count_;
    remote_bytes_ += memory_for(*entry.data) - (replaced != nullptr ? memory_for(*replaced) : 0);
  }

  // It may have lost an alias, and with that some of its matches.
  const std::vector<const Entry*> former =
      replaced != nullptr ? counterparts(known->second) : std::vector<const Entry*>{};
  if (replaced != nullptr) unindex(*replaced);
  const Entry& added = entries_[guid] = std::move(entry);
  index(added);
  for (const Entry* other : former) {
    if (share_topic(*added.data, *other->data)) continue;
    if (added.local != nullptr) unmatch(*added.local, other->data->guid, true);
    if (other->local != nullptr) unmatch(*other->local, guid, true);
  }
  judge_all(added);
  return true;
}

void EndpointTable::index(const Entry& entry) {
  ++version_;
  for_each_name(*entry.data, [&](const std::string& name) {
    Topic& topic = topics_[name];
    topic.all.insert(entry.data->guid);
    if (entry.local != nullptr) topic.local.insert(entry.data->guid);
  });
}

void EndpointTable::unindex(const EndpointData& data) {
  ++version_;
  for_each_name(data, [&](const std::string& name) {
    const auto topic = topics_.find(name);
    if (topic == topics_.end()) return;
    topic->second.all.erase(data.guid);
    topic->second.local.erase(data.guid);
    if (topic->second.all.empty()) topics_.erase(topic);
  });
}

void EndpointTable::judge_all(const Entry& entry) {
  for (const Entry* other : counterparts(entry)) {
    if (entry.local != nullptr) judge(entry, *other);
    if (other->local != nullptr) judge(*other, entry);
  }
}

void EndpointTable::review(const rtps::GuidPrefix& participant, const KnownType& type) {
  ++version_;
  for (const Guid& guid : endpoints_of(participant)) {
    const Entry& entry = entries_.at(guid);
    if (entry.data->type.get() == &type && !entry.is_retiring) judge_all(entry);
  }
}

std::vector<const EndpointTable::Entry*> EndpointTable::on_topic(const std::string& name) const {
  std::vector<const Entry*> found;
  const auto topic = topics_.find(name);
  if (topic == topics_.end()) return found;
  for (const Guid& guid : topic->second.all) {
    if (const Entry& entry = entries_.at(guid); !entry.is_retiring) found.push_back(&entry);
  }
  return found;
}

void EndpointTable::move(const rtps::GuidPrefix& participant, const rtps::Locator& from,
                         const rtps::Locator& to) {
  for (const Guid& guid : endpoints_of(participant)) {
    rtps::Locator& locator = entries_.at(guid).locator;
    if (locator.address == from.address) locator.address = to.address;
  }
}

std::vector<const EndpointTable::Entry*> EndpointTable::counterparts(const Entry& entry) const {
  std::set<Guid> candidates;
  for_each_name(*entry.data, [&](const std::string& name) {
    const Topic& topic = topics_.at(name);
    const auto& relevant = entry.local != nullptr ? topic.all : topic.local;
    candidates.insert(relevant.begin(), relevant.end());
  });
  std::vector<const Entry*> found;
  for (const Guid& guid : candidates) {
    const Entry& other = entries_.at(guid);
    if (other.is_retiring || other.data->is_writer() == entry.data->is_writer()) continue;
    if (share_topic(*entry.data, *other.data)) found.push_back(&other);
  }
  return found;
}

void EndpointTable::judge(const Entry& own, const Entry& other) {
  const EndpointData& writer = own.data->is_writer() ? *own.data : *other.data;
  const EndpointData& reader = own.data->is_writer() ? *other.data : *own.data;
  const Guid& guid = other.data->guid;
  LocalEndpoint& local = *own.local;

  auto [is_pending, mismatch] = discovery::judge(writer, reader, types_);
  if (is_pending) return;
  if (mismatch) {
    unmatch(local, guid, true);
    // Partitions are there to keep endpoints apart; any other difference is a mistake.
    context_.log.add(mismatch->policy == "PARTITION" ? rtps::Log::Level::info : rtps::Log::Level::warning,
                     fmt::format("topic {} does not match {} in {}", rtps::quote(own.data->topic_name),
                                 rtps::to_string(guid), to_string(*mismatch)));
    local.mismatches_[guid] = std::move(*mismatch);
    return;
  }
  local.mismatches_.erase(guid);
  if (local.matches_.insert_or_assign(guid, other.data).second) {
    context_.log.debug(fmt::format("topic {} matches {} at {}", rtps::quote(own.data->topic_name),
                                   rtps::to_string(guid), to_string(other.locator)));
    local.attach({other.peer, guid.entity, other.locator, reader.reliability == Reliability::reliable,
                  reader.durability != Durability::volatile_});
  }
  local.on_match_changed(guid);
}

void EndpointTable::unmatch(LocalEndpoint& own, const Guid& other, bool may_return) {
  own.mismatches_.erase(other);
  if (own.matches_.erase(other) == 0) return;
  own.detach(other, may_return);
  own.on_match_changed(other);
}

void EndpointTable::erase(const Guid& guid, bool may_return) {
  const auto it = entries_.find(guid);
  if (it == entries_.end()) return;
  for (const Entry* other : counterparts(it->second)) {
    if (other->local != nullptr) unmatch(*other->local, guid, may_return);
  }
  unindex(*it->second.data);
  if (guid.prefix != context_.prefix) {
    --remote_count_;
    remote_bytes_ -= memory_for(*it->second.data);
  }
  entries_.erase(it);
}

void EndpointTable::retire(const Guid& guid, rtps::Instant now) {
  const auto it = entries_.find(guid);
  if (it == entries_.end()) return;
  Entry& entry = it->second;
  ++version_;
  if (std::exchange(entry.local, nullptr) != nullptr) {
    for_each_name(*entry.data, [&](const std::string& name) { topics_.at(name).local.erase(guid); });
  }
  if (!entry.data->is_writer()) return erase(guid, false);
  if (!std::exchange(entry.is_retiring, true)) retiring_.emplace_back(guid, now + goodbye_grace);
}

void EndpointTable::handle_timeout(rtps::Instant now) {
  for (; next_timeout() <= now; retiring_.pop_front()) erase(retiring_.front().first, false);
}

std::vector<Guid> EndpointTable::endpoints_of(const rtps::GuidPrefix& participant) const {
  std::vector<Guid> guids;
  for (auto it = entries_.lower_bound({participant}); it != entries_.end() && it->first.prefix == participant;
       ++it) {
    guids.push_back(it->first);
  }
  return guids;
}

void EndpointTable::retire_all(const rtps::GuidPrefix& participant, rtps::Instant now) {
  for (const Guid& guid : endpoints_of(participant)) retire(guid, now);
}

void EndpointTable::lose_all(const rtps::GuidPrefix& participant) {
  for (const Guid& guid : endpoints_of(participant)) erase(guid, true);
}

}  // namespace wirecall::discovery
