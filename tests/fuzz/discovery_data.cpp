// SPDP and SEDP data. What is accepted must survive being written and read again, and being matched.

#include <wirecall/discovery/detail/matching.hpp>
#include <wirecall/discovery/detail/participant_data.hpp>
#include <wirecall/discovery/detail/path.hpp>

#include "target.hpp"

namespace wirecall::fuzz {
namespace {

using namespace discovery;
using namespace std::chrono_literals;

const rtps::Locator here = rtps::Locator::udp_v4({192, 0, 2, 1}, 7410);

EndpointData ordinary_endpoint() {
  return {.guid = {{{1}}, rtps::EntityId{0x104}},
          .topic_name = "Topic",
          .type_name = "Type",
          .partitions = {"a", "b*"}};
}

void take_announcement(Bytes input) {
  if (const auto participant = parse_participant_data(input, true)) {
    require(parse_participant_data(serialize(*participant).bytes(), true) == participant,
            "SPDP data changed");
    if (Path path; path.update(participant->metatraffic_unicast, here)) {
      path.try_another(here);
      require(path.current().is_udp_unicast(), "an unusable locator was chosen");
    }
  }
  if (auto endpoint = parse_endpoint_data(input)) {
    // Undecoded bytes in the sender's order, which are never sent on.
    endpoint->type_information = {};
    require(parse_endpoint_data(serialize(*endpoint).bytes()) == endpoint, "SEDP data changed");
    for (const auto& mismatch :
         {find_mismatch(*endpoint, ordinary_endpoint()), find_mismatch(ordinary_endpoint(), *endpoint)}) {
      require(
          !mismatch || std::ranges::all_of(to_string(*mismatch), [](char c) { return c >= ' ' && c <= '~'; }),
          "a peer's text was not escaped");
    }
  }
}

std::vector<Buffer> announcement_seeds() {
  EndpointData full = ordinary_endpoint();
  full.unicast_locators = {here};
  full.instance_name = "left";
  full.related_entity = full.guid;
  full.topic_aliases = {"Base"};
  full.durability = Durability::transient_local;
  full.deadline = full.latency_budget = full.lifespan = full.liveliness_lease = 1500ms;
  full.ownership = Ownership::exclusive;
  full.destination_order = DestinationOrder::by_source_timestamp;
  full.presentation.ordered = true;
  full.user_data = {1, 2, 3};
  full.mapping = "basic";
  const ParticipantData participant{
      .prefix = {{1}},
      .domain = 0,
      .domain_tag = "tag",
      .name = "name",
      .metatraffic_unicast = {here, rtps::Locator::loopback(rtps::Locator::Kind::udp_v6).at_port(1)},
      .default_unicast = {here},
      .topics = TopicDigest{}};
  return {serialize(ordinary_endpoint()), serialize(full), serialize(participant)};
}

}  // namespace

const Target discovery_data{"discovery", &take_announcement, &announcement_seeds};

}  // namespace wirecall::fuzz
