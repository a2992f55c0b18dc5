#include "service_table.hpp"

#include <fmt/core.h>

#include <wirecall/rpc/detail/namesakes.hpp>

#include "pairing.hpp"

namespace wirecall::detail {
namespace {

/// A requester asks each of several services for a sign of life every second, so one that lives is not quiet
/// for longer than this.
constexpr std::chrono::milliseconds longest_quiet{1200};
/// Long enough to tell a second instance from the dead predecessor of a restarted one.
constexpr std::chrono::milliseconds namesake_delay{1500};

// A matched reply writer is not enough. Another stack's replier answers at once, and its reply is lost unless
// its writer has matched our reader too; its HEARTBEAT to that reader shows that it has.
bool is_ready(const discovery::EndpointData& request_reader, const WriterCore& requests,
              const ReaderCore& replies) {
  bool ready = requests.is_proven(request_reader.guid) &&
               has_sibling(replies, request_reader, request_reader.related_entity);
  for_each_sibling(replies, request_reader, request_reader.related_entity,
                   [&](const rtps::Guid& writer) { ready = ready && replies.is_proven(writer); });
  return ready;
}

}  // namespace

bool ServiceTable::update(const WriterCore& requests, const ReaderCore& replies) {
  std::erase_if(services_, [&](const Service& service) {
    const auto match = requests.matches().find(service.request_reader);
    return match == requests.matches().end() || !is_ready(*match->second, requests, replies);
  });
  const std::size_t known = services_.size();
  for (const auto& [guid, reader] : requests.matches()) {
    if (find(guid) != nullptr || !is_ready(*reader, requests, replies)) continue;
    const bool is_taken = !reader->instance_name.empty() && has(reader->instance_name);
    services_.push_back({guid, reader->related_entity, reader->instance_name,
                         requests.node().router().quirks_of(guid.prefix), !reader->mapping.empty(), reader});
    if (!is_taken || !requests.is_open()) continue;
    services_.back().may_be_namesake = true;
    requests_ = &requests;
    requests.node().set_timer(*this, requests.node().now() + namesake_delay);
  }
  return services_.size() > known;
}

void ServiceTable::on_timeout(rtps::Instant now) {
  Node& node = requests_->node();
  const auto is_alive = [&](const Service& service) {
    const rtps::GuidPrefix& participant = service.request_reader.prefix;
    return !service.is_leaving && (participant == node.context().prefix ||
                                   now - node.router().last_heard(participant) < longest_quiet);
  };
  for (Service& newcomer : services_) {
    if (!std::exchange(newcomer.may_be_namesake, false)) continue;
    // As they are now: a service may have announced a drain since it was found.
    const discovery::EndpointData& one = *requests_->matches().at(newcomer.request_reader);
    for (const Service* older = services_.data(); older != &newcomer; ++older) {
      const discovery::EndpointData& other = *requests_->matches().at(older->request_reader);
      if (!are_namesakes(one, other)) continue;
      // One that is silent may only be cut off for a while, and is looked at again until it is lost.
      newcomer.may_be_namesake = !is_alive(newcomer) || !is_alive(*older);
      if (newcomer.may_be_namesake) continue;
      node.context().log.warning(explain_namesakes(other, one));
      break;
    }
    if (newcomer.may_be_namesake) node.set_timer(*this, now + namesake_delay);
  }
}

void ServiceTable::clear() {
  services_.clear();
  if (requests_ != nullptr) std::exchange(requests_, nullptr)->node().set_timer(*this, rtps::never);
}

void ServiceTable::note_leaving(const rtps::Guid& reply_writer) {
  for (Service& service : services_)
    service.is_leaving = service.is_leaving || service.reply_writer == reply_writer;
}

bool ServiceTable::has(std::string_view instance_name) const {
  return std::ranges::any_of(services_, [&](const Service& service) {
    return instance_name.empty() || service.instance_name == instance_name;
  });
}

ServiceTable::Service* ServiceTable::find(const rtps::Guid& request_reader) {
  const auto found = std::ranges::find(services_, request_reader, &Service::request_reader);
  return found == services_.end() ? nullptr : &*found;
}

ServiceTable::Service* ServiceTable::find_beside(const Service& other) {
  const auto found = std::ranges::find_if(services_, [&](const Service& service) {
    return service.request_reader.prefix == other.request_reader.prefix &&
           service.instance_name == other.instance_name;
  });
  return found == services_.end() ? nullptr : &*found;
}

std::vector<ServiceTable::Service*> ServiceTable::nameless() {
  std::vector<Service*> found;
  for (Service& service : services_) {
    if (!service.quirks.is_wirecall && service.instance_name.empty()) found.push_back(&service);
  }
  return found;
}

namespace {

std::string explain(const Mismatch& mismatch, const EndpointCore& endpoint, bool is_of_requests) {
  if (mismatch.policy == "mapping" && is_of_requests)
    return fmt::format("the client has the mapping {} and the service {}; give both the same",
                       mismatch.offered, mismatch.requested);
  return fmt::format("an endpoint of topic {} differs in {}", rtps::quote(endpoint.topic().name),
                     to_string(mismatch));
}

}  // namespace

std::string ServiceTable::explain_absence(const WriterCore& requests, const ReaderCore& replies) const {
  constexpr std::size_t most_shown = 8;
  if (!services_.empty()) {
    std::string names;
    for (std::size_t i = 0; i < std::min(services_.size(), most_shown); ++i) {
      names += (i == 0 ? "" : ", ") + rtps::quote(services_[i].instance_name) +
               (services_[i].is_leaving ? " (closing)" : "");
    }
    return fmt::format("the instances found are {}{}", names,
                       services_.size() > most_shown ? " and more" : "");
  }
  // One in another partition is kept apart on purpose, so any other is nearer.
  for (const bool partitions : {false, true}) {
    for (const EndpointCore* endpoint : std::array<const EndpointCore*, 2>{&requests, &replies}) {
      for (const auto& [guid, mismatch] : endpoint->mismatches()) {
        if (partitions || mismatch.policy != "PARTITION")
          return explain(mismatch, *endpoint, endpoint == &requests);
      }
    }
  }
  if (std::string one_way = requests.node().discovery().explain_one_way(); !one_way.empty()) return one_way;
  if (requests.matches().empty()) {
    return fmt::format(
        "nothing reads topic {} in domain {}; check that the service runs, and its name, mapping, "
        "WIRECALL_DOMAIN, WIRECALL_INTERFACES, WIRECALL_PEERS and WIRECALL_IPV6",
        rtps::quote(requests.topic().name), requests.node().domain());
  }
  if (replies.matches().empty()) {
    return fmt::format("topic {} has a reader, but nothing writes topic {}; check the service's reply topic",
                       rtps::quote(requests.topic().name), rtps::quote(replies.topic().name));
  }
  return "its endpoints were discovered but do not answer; check that UDP passes in both directions";
}

}  // namespace wirecall::detail
