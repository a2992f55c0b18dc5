#include "unhonoured.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include <wirecall/rtps/detail/log.hpp>

namespace wirecall::profiles {
namespace {

using dds::core::UnsupportedError;
using rtps::quote;

struct Unhonoured {
  enum class Effect { tunes, changes_what_arrives };

  std::string_view field;
  /// The value that asks for nothing, as `Fields::word` spells it.
  std::string_view neutral;
  Effect effect = Effect::tunes;
};

constexpr auto changes = Unhonoured::Effect::changes_what_arrives;

constexpr std::array unhonoured_fields{
    // DDS 2.2.3.
    Unhonoured{"presentation/coherent_access", "FALSE", changes},
    Unhonoured{"presentation/ordered_access", "FALSE", changes},
    Unhonoured{"reader_data_lifecycle/autopurge_nowriter_samples_delay", "DURATION_INFINITY"},
    Unhonoured{"reader_data_lifecycle/autopurge_disposed_samples_delay", "DURATION_INFINITY"},
    Unhonoured{"resource_limits/max_instances", "LENGTH_UNLIMITED"},
    Unhonoured{"transport_priority/value", "0"},
    Unhonoured{"entity_factory/autoenable_created_entities", "TRUE"},
    Unhonoured{"topic_data/value", ""},
    Unhonoured{"group_data/value", ""},
    // These are for a service that stores transient and persistent samples, and wirecall has none.
    Unhonoured{"durability_service/service_cleanup_delay", "DURATION_ZERO"},
    Unhonoured{"durability_service/history_kind", "KEEP_LAST_HISTORY_QOS"},
    Unhonoured{"durability_service/history_depth", "1"},
    Unhonoured{"durability_service/max_samples", "LENGTH_UNLIMITED"},
    Unhonoured{"durability_service/max_instances", "LENGTH_UNLIMITED"},
    Unhonoured{"durability_service/max_samples_per_instance", "LENGTH_UNLIMITED"},
    // These are accepted on an entity that has no such policy, if they ask for nothing.
    Unhonoured{"ownership_strength/value", "0", changes},
    Unhonoured{"user_data/value", "", changes},
    Unhonoured{"writer_data_lifecycle/autodispose_unregistered_instances", "FALSE", changes},
    Unhonoured{"time_based_filter/minimum_separation", "DURATION_ZERO", changes},
    Unhonoured{"lifespan/duration", "DURATION_INFINITY", changes},
    // Connext.
    Unhonoured{"availability/enable_required_subscriptions", "FALSE", changes},
    Unhonoured{"durability/writer_depth", "AUTO_WRITER_DEPTH", changes},
    Unhonoured{"durability/direct_communication", "TRUE", changes},
    Unhonoured{"reliability/acknowledgment_kind", "PROTOCOL_ACKNOWLEDGMENT_MODE", changes},
    Unhonoured{"type_consistency/ignore_enum_literal_names", "FALSE", changes},
    // OpenSplice.
    Unhonoured{"reader_data_lifecycle/autopurge_dispose_all", "FALSE", changes},
    Unhonoured{"reader_data_lifecycle/enable_invalid_samples", "TRUE", changes},
    Unhonoured{"reader_lifespan/use_lifespan", "FALSE", changes},
    Unhonoured{"reliability/synchronous", "FALSE", changes},
    Unhonoured{"share/enable", "FALSE", changes},
    Unhonoured{"subscription_keys/use_key_list", "FALSE", changes},
    Unhonoured{"writer_data_lifecycle/autounregister_instance_delay", "DURATION_INFINITY", changes},
};

/// Vendors' additions to the standard's policies, and the details of features that a field above turns on.
constexpr std::string_view tuning_fields =
    " availability/max_data_availability_waiting_time availability/max_endpoint_availability_waiting_time"
    " availability/required_matched_endpoint_groups destination_order/scope"
    " destination_order/source_timestamp_tolerance durability/storage_settings history/refilter"
    " liveliness/announcement_period liveliness/assertions_per_lease_duration"
    " presentation/drop_incomplete_coherent_set reader_data_lifecycle/autopurge_disposed_instances_delay"
    " reader_data_lifecycle/autopurge_nowriter_instances_delay "
    "reader_data_lifecycle/invalid_sample_visibility"
    " reader_lifespan/duration reliability/instance_state_consistency_kind "
    "representation/compression_settings"
    " resource_limits/allocated_samples resource_limits/extra_samples resource_limits/initial_instances"
    " resource_limits/initial_samples resource_limits/instance_hash_buckets share/name "
    "subscription_keys/key_list"
    " writer_data_lifecycle/autopurge_disposed_instances_delay"
    " writer_data_lifecycle/autopurge_suspended_samples_delay"
    " writer_data_lifecycle/autopurge_unregistered_instances_delay ";

constexpr std::string_view tuning_policies =
    // Connext.
    " asynchronous_publisher batch data_tags encapsulation exclusive_area multi_channel multicast property "
    "protocol"
    " publication_name publish_mode publisher_name reader_resource_limits service subscriber_name "
    "subscription_name"
    " topic_query_dispatch transfer_mode transport_selection type_support unicast user_object"
    " writer_resource_limits"
    // Fast DDS.
    " data_sharing disable_heartbeat_piggyback disablePositiveAcks entityID expects_inline_qos "
    "expectsInlineQos"
    " external_unicast_locators historyMemoryPolicy ignore_non_matching_locators matchedPublishersAllocation"
    " matchedSubscribersAllocation multicastLocatorList propertiesPolicy publishMode remoteLocatorList"
    " throughputController times unicastLocatorList userDefinedID ";

bool is_neutral(const Fields& fields, Element element, std::string_view neutral) {
  if (neutral == "TRUE" || neutral == "FALSE") return fields.flag(element) == (neutral == "TRUE");
  if (neutral.starts_with("DURATION_"))
    return fields.duration(element) == (neutral == "DURATION_ZERO" ? Duration{} : Duration::infinite());
  const std::string word = fields.word(element);
  return elements_in(element).empty() && (word == neutral || (word == "-1" && neutral == "LENGTH_UNLIMITED"));
}

/// Without these properties, traffic that was to be protected or kept apart would not be.
void refuse_protecting_properties(const Documents& documents, Element policy, std::string_view remedy) {
  for (const pugi::xpath_node found : policy.select_nodes(".//*[local-name() = 'name']")) {
    const std::string name = text_of(found.node());
    const bool is_security = name.starts_with("dds.sec.") || name.starts_with("com.rti.serv.") ||
                             name.ends_with("_protection_kind");
    if (!is_security && name != "dds.domain_participant.domain_tag") continue;
    documents.refuse<UnsupportedError>(
        found.node(), fmt::format("the property {} asks for {}, which wirecall does not have; {}",
                                  quote(name), is_security ? "DDS Security" : "a domain tag", remedy));
  }
}

}  // namespace

bool is_vendors_policy(std::string_view name) {
  return is_among(name, " availability reader_lifespan share subscription_keys ");
}

void skip_tuning(const Documents& documents, Element policy, Skipped& skipped) {
  if (!is_among(name_of(policy), tuning_policies)) {
    documents.refuse<UnsupportedError>(
        policy, quote(name_of(policy)) + " is not a policy; check its spelling, or remove it");
  }
  refuse_protecting_properties(documents, policy, "remove it");
  skipped.emplace(name_of(policy));
}

void skip_participant(const Documents& documents, Element participant, Skipped& skipped) {
  refuse_protecting_properties(
      documents, participant, "to use the rest of the profile without it, add ?participant=skip to the path");
  for (const Element policy : elements_in(participant)) {
    if (name_of(policy) == "partition" && !element_in(policy, "name").first_child().empty()) {
      documents.refuse<UnsupportedError>(
          policy, "a participant's partition is not supported; give it to the publisher and the subscriber");
    }
    if (name_of(policy) != "base_name" && !policy.first_child().empty())
      skipped.insert(fmt::format("participant/{}", name_of(policy)));
  }
}

void finish(const Fields& fields, Skipped& skipped) {
  const Documents& documents = fields.documents();
  for (const auto& [field, element] : fields.left()) {
    const auto* const known = std::ranges::find(unhonoured_fields, field, &Unhonoured::field);
    if (known == unhonoured_fields.end() && !is_among(field, tuning_fields)) {
      documents.refuse<UnsupportedError>(
          element,
          quote(field) + " is not a policy that wirecall has here; check its spelling, or remove it");
    }
    if (known != unhonoured_fields.end()) {
      if (is_neutral(fields, element, known->neutral)) continue;
      if (known->effect == changes) {
        documents.refuse<UnsupportedError>(
            element, fmt::format("{} is supported only with the value '{}'; give that, or remove it", field,
                                 known->neutral));
      }
    }
    skipped.insert(field);
  }
}

}  // namespace wirecall::profiles
