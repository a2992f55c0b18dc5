// Fast DDS's own schema, in which each profile describes one entity and the policies have other names.

#include <algorithm>

#include <fmt/core.h>

#include <wirecall/rtps/detail/log.hpp>

#include "entities.hpp"
#include "unhonoured.hpp"

namespace wirecall::profiles {
namespace {

/// In the order in which they override each other.
enum class Role { topic, writer, reader, participant, factory, none };

Role role_of(Element profile) {
  const std::string_view name = name_of(profile);
  if (name == "topic") return Role::topic;
  if (name == "data_writer" || name == "publisher") return Role::writer;
  if (name == "data_reader" || name == "subscriber") return Role::reader;
  if (name == "participant") return Role::participant;
  return name == "domainparticipant_factory" ? Role::factory : Role::none;
}

Element profiles_in(Element file) {
  const Element root = element_in(file, "profiles");
  return root.empty() ? element_in(element_in(file, "dds"), "profiles") : root;
}

std::string_view profile_name(Element profile) { return profile.attribute("profile_name").value(); }

/// Empty if DDS-XML has no such policy.
std::string standard_name(std::string_view name) {
  const std::map<std::string_view, const char*> renamed{{"durabilityService", "durability_service"},
                                                        {"groupData", "group_data"},
                                                        {"historyQos", "history"},
                                                        {"latencyBudget", "latency_budget"},
                                                        {"ownershipStrength", "ownership_strength"},
                                                        {"resourceLimitsQos", "resource_limits"},
                                                        {"timeBasedFilter", "time_based_filter"},
                                                        {"topicData", "topic_data"},
                                                        {"userData", "user_data"},
                                                        {"destinationOrder", "destination_order"}};
  constexpr std::string_view same =
      " deadline destination_order durability lifespan liveliness ownership partition presentation "
      "reliability ";
  if (renamed.contains(name)) return renamed.at(name);
  return std::string{is_among(name, same) ? name : ""};
}

/// `group` is the fields of the endpoint's publisher or subscriber.
void add_policies(Element parent, Fields& endpoint, Fields& group, Skipped& skipped) {
  for (const Element policy : elements_in(parent)) {
    const std::string_view given = name_of(policy);
    const std::string name = standard_name(given);
    if (given == "qos" || given == "topic") {
      if (role_of(parent) == Role::none || role_of(parent) == Role::topic)
        endpoint.documents().refuse(policy, rtps::quote(given) + " does not belong here; remove it");
      add_policies(policy, endpoint, group, skipped);
    } else if (given == "transport_priority") {
      endpoint.set("transport_priority/value", policy);
    } else if (name == "partition") {
      group.add(policy, name);
      if (const Element names = group.take("partition/names")) group.set("partition/name", names);
    } else if (!name.empty()) {
      (name == "presentation" || name == "group_data" ? group : endpoint).add(policy, name);
    } else if (name_of(parent) != "topic" || !is_among(given, " kind name dataType ")) {
      skip_tuning(endpoint.documents(), policy, skipped);
    }
  }
}

/// One profile for each role: that of the name, or with no name the default or the only one.
std::map<Role, Element> choose(const Documents& documents, const Wanted& wanted) {
  std::vector<Element> all;
  for (const Element file : wanted.files) {
    for (const Element profile : elements_in(profiles_in(file))) {
      if (role_of(profile) != Role::none) all.push_back(profile);
    }
  }
  const auto is_default = [](Element it) { return it.attribute("is_default_profile").as_bool(); };
  const bool has_default = std::ranges::any_of(all, is_default);
  std::map<Role, Element> chosen;
  std::vector<std::string> names;
  bool fits_several = false;
  for (const Element profile : all) {
    names.push_back(rtps::quote(profile_name(profile)));
    const bool is_meant =
        wanted.name.empty() ? !has_default || is_default(profile) : profile_name(profile) == wanted.name;
    if (is_meant && !chosen.emplace(role_of(profile), profile).second) fits_several = true;
  }
  if (chosen.empty() || fits_several)
    refuse_name(documents, profiles_in(wanted.files.front()), wanted.name, fits_several, names);
  // In Fast DDS the default participant would carry these endpoints, with its security.
  for (const Element profile : all) {
    if (role_of(profile) == Role::participant && is_default(profile))
      chosen.emplace(Role::participant, profile);
  }
  return chosen;
}

}  // namespace

bool is_fast_dds_file(Element file) { return !profiles_in(file).empty(); }

Entities gather_fast_dds(const Documents& documents, const Wanted& wanted) {
  Entities entities{documents};
  for (const auto& [role, profile] : choose(documents, wanted)) {
    documents.allow_attributes(profile, {"profile_name", "is_default_profile"});
    if (entities.profile.empty()) entities.profile = profile;
    if ((role == Role::participant || role == Role::factory) && !wanted.skips_participant)
      skip_participant(documents, profile, entities.skipped);
    if (role == Role::topic || role == Role::writer)
      add_policies(profile, entities.writer, entities.publisher, entities.skipped);
    if (role == Role::topic || role == Role::reader)
      add_policies(profile, entities.reader, entities.subscriber, entities.skipped);
  }
  return entities;
}

}  // namespace wirecall::profiles
