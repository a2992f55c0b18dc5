#include "service_table.hpp"

#include <fmt/core.h>

#include "pairing.hpp"

namespace wirecall::detail {
namespace {

// A matched reply writer is not enough. Another stack's replier answers at once, and its reply is lost unless
// its writer has matched our reader too; its HEARTBEAT to that reader shows that it has.
bool is_ready(const discovery::EndpointData& request_reader, const WriterCore& requests,
              const ReaderCore& replies) {
  const rtps::GuidPrefix& participant = request_reader.guid.prefix;
  bool ready = requests.is_proven(request_reader.guid) &&
               has_sibling(replies, participant, request_reader.related_entity);
  for_each_sibling(replies, participant, request_reader.related_entity,
                   [&](const rtps::Guid& writer) { ready = ready && replies.is_proven(writer); });
  return ready;
}

}  // namespace

void ServiceTable::update(const WriterCore& requests, const ReaderCore& replies) {
  std::erase_if(services_, [&](const Service& service) {
    const auto match = requests.matches().find(service.request_reader);
    return match == requests.matches().end() || !is_ready(*match->second, requests, replies);
  });
  for (const auto& [guid, reader] : requests.matches()) {
    if (std::ranges::count(services_, guid, &Service::request_reader) != 0 ||
        !is_ready(*reader, requests, replies))
      continue;
    services_.push_back({guid, reader->related_entity, reader->instance_name,
                         requests.node().router().quirks_of(guid.prefix)});
  }
}

const ServiceTable::Service* ServiceTable::find(std::string_view instance_name) const {
  const auto found = std::ranges::find_if(services_, [&](const Service& service) {
    return instance_name.empty() || service.instance_name == instance_name;
  });
  return found == services_.end() ? nullptr : &*found;
}

const ServiceTable::Service* ServiceTable::find_beside(const Service& other) const {
  const auto found = std::ranges::find_if(services_, [&](const Service& service) {
    return service.request_reader.prefix == other.request_reader.prefix &&
           service.instance_name == other.instance_name;
  });
  return found == services_.end() ? nullptr : &*found;
}

std::vector<const ServiceTable::Service*> ServiceTable::nameless() const {
  std::vector<const Service*> found;
  for (const Service& service : services_) {
    if (!service.quirks.is_wirecall && service.instance_name.empty()) found.push_back(&service);
  }
  return found;
}

std::string ServiceTable::explain_absence(const WriterCore& requests, const ReaderCore& replies) const {
  constexpr std::size_t most_shown = 8;
  if (!services_.empty()) {
    std::string names;
    for (std::size_t i = 0; i < std::min(services_.size(), most_shown); ++i) {
      names += (i == 0 ? "" : ", ") + rtps::quote(services_[i].instance_name);
    }
    return fmt::format("the instances found are {}{}", names,
                       services_.size() > most_shown ? " and more" : "");
  }
  for (const EndpointCore* endpoint : std::array<const EndpointCore*, 2>{&requests, &replies}) {
    if (endpoint->mismatches().empty()) continue;
    return fmt::format("an endpoint of topic {} differs in {}", rtps::quote(endpoint->topic().name),
                       to_string(endpoint->mismatches().begin()->second));
  }
  if (requests.matches().empty()) {
    return fmt::format(
        "nothing reads topic {} in domain {}; check that the service runs, and its name, "
        "WIRECALL_DOMAIN, WIRECALL_INTERFACES and WIRECALL_PEERS",
        rtps::quote(requests.topic().name), requests.node().domain());
  }
  if (replies.matches().empty()) {
    return fmt::format("topic {} has a reader, but nothing writes topic {}; check the service's reply topic",
                       rtps::quote(requests.topic().name), rtps::quote(replies.topic().name));
  }
  return "its endpoints were discovered but do not answer; check that UDP passes in both directions";
}

}  // namespace wirecall::detail
