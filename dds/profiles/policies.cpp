#include "policies.hpp"

#include <fmt/core.h>

#include <wirecall/rtps/detail/log.hpp>

#include "unhonoured.hpp"

namespace wirecall::profiles {
namespace {

constexpr std::int64_t infinite = Fields::infinite;

template <class Qos>
void read_common(Fields& fields, Qos& qos) {
  if (const auto kind =
          fields.take_choice("reliability/kind", {"BEST_EFFORT", "RELIABLE"}, "_RELIABILITY_QOS", 2))
    qos.reliability = static_cast<Reliability>(*kind);
  if (const auto kind =
          fields.take_choice("durability/kind", {"VOLATILE", "TRANSIENT_LOCAL", "TRANSIENT", "PERSISTENT"},
                             "_DURABILITY_QOS", 4))
    qos.durability = static_cast<Durability>(*kind);

  // A depth without a kind means keep-last, as it does where that is the default.
  const auto history = fields.take_choice("history/kind", {"KEEP_LAST", "KEEP_ALL"}, "_HISTORY_QOS", 2);
  const Element depth = fields.take("history/depth");
  if (history == 1U) {
    qos.history = History::keep_all();
  } else if (history || !depth.empty()) {
    qos.history =
        History::keep_last(depth.empty() ? 1 : static_cast<std::size_t>(fields.number(depth, 1, infinite)));
  }
  if (const Element data = fields.take("user_data/value")) qos.user_data = fields.octets(data);
  fields.take("deadline/period", qos.deadline);
  if (const auto kind = fields.take_choice(
          "liveliness/kind", {"AUTOMATIC", "MANUAL_BY_PARTICIPANT", "MANUAL_BY_TOPIC"}, "_LIVELINESS_QOS", 3))
    qos.liveliness = static_cast<Liveliness>(*kind);
  fields.take("liveliness/lease_duration", qos.liveliness_lease);
  if (const auto kind = fields.take_choice("ownership/kind", {"SHARED", "EXCLUSIVE"}, "_OWNERSHIP_QOS", 2))
    qos.ownership = static_cast<Ownership>(*kind);
  fields.take_choice("destination_order/kind", {"BY_RECEPTION_TIMESTAMP", "BY_SOURCE_TIMESTAMP"},
                     "_DESTINATIONORDER_QOS", 1);
}

/// Such a limit says how much memory another stack sets aside, as our `Limits` do. Only below the history's
/// depth does it decide which samples are kept.
void read_sample_limits(Fields& fields, History history, Skipped& skipped) {
  for (const char* const field :
       {"resource_limits/max_samples", "resource_limits/max_samples_per_instance"}) {
    const Element element = fields.take(field);
    // Fast DDS writes 0 for no limit.
    const std::int64_t limit = element.empty() ? 0 : fields.number(element, -1, infinite);
    if (limit <= 0) continue;
    if (static_cast<std::size_t>(limit) < history.depth.value_or(0)) {
      fields.documents().refuse<dds::core::UnsupportedError>(
          element,
          fmt::format("{} {} is less than the history's depth; raise it, or lower the depth", field, limit));
    }
    skipped.insert(field);
  }
}

/// Empty if the stack is to choose.
std::vector<cdr::Representation> read_representations(Fields& fields) {
  std::vector<cdr::Representation> listed;
  const Element list = fields.take("representation/value");
  std::vector<Element> items = elements_in(list);
  if (items.empty() && !text_of(list).empty()) items.push_back(list);
  for (const Element item : items) {
    if (fields.word(item) == "AUTO_DATA_REPRESENTATION") return {};
    fields.set("representation/value", item);
    listed.push_back(static_cast<cdr::Representation>(
        *fields.take_choice("representation/value", {"XCDR", "XML", "XCDR2"}, "_DATA_REPRESENTATION", 3)));
  }
  return listed;
}

void read_type_consistency(Fields& fields, TypeConsistency& policy) {
  const auto kind =
      fields.take_choice("type_consistency/kind", {"DISALLOW", "ALLOW", "AUTO"}, "_TYPE_COERCION", 3);
  if (kind) policy.allow_type_coercion = kind != 0U;
  fields.take("type_consistency/ignore_sequence_bounds", policy.ignore_sequence_bounds);
  fields.take("type_consistency/ignore_string_bounds", policy.ignore_string_bounds);
  fields.take("type_consistency/ignore_member_names", policy.ignore_member_names);
  fields.take("type_consistency/prevent_type_widening", policy.prevent_type_widening);
  fields.take("type_consistency/force_type_validation", policy.force_type_validation);
}

}  // namespace

void add_entity(Fields& fields, Element entity, bool is_writer, Skipped& skipped) {
  constexpr std::string_view standard_policies =
      " deadline destination_order durability durability_service entity_factory group_data history "
      "latency_budget"
      " lifespan liveliness ownership ownership_strength partition presentation reader_data_lifecycle "
      "reliability"
      " representation resource_limits time_based_filter topic_data transport_priority type_consistency "
      "user_data"
      " writer_data_lifecycle ";
  for (const Element policy : elements_in(entity)) {
    const std::string name{name_of(policy)};
    if (name == "base_name" || (name_of(entity) == "topic_qos" && !is_writer && name == "lifespan")) continue;
    if (is_among(name, standard_policies) || is_vendors_policy(name)) {
      fields.add(policy, name);
    } else {
      skip_tuning(fields.documents(), policy, skipped);
    }
  }
}

void read(Fields fields, DataWriterQos& qos, Skipped& skipped) {
  read_common(fields, qos);
  fields.take("reliability/max_blocking_time", qos.max_blocking_time);
  fields.take("lifespan/duration", qos.lifespan);
  fields.take("writer_data_lifecycle/autodispose_unregistered_instances",
              qos.autodispose_unregistered_instances);
  if (const Element strength = fields.take("ownership_strength/value"))
    qos.ownership_strength = static_cast<std::int32_t>(fields.number(strength, -infinite - 1, infinite));
  // Sending at once keeps any budget.
  Duration budget;
  fields.take("latency_budget/duration", budget);
  // A writer uses the first of its list.
  if (const auto listed = read_representations(fields); !listed.empty()) qos.representation = listed.front();
  read_sample_limits(fields, qos.history, skipped);
  finish(fields, skipped);
}

void read(Fields fields, DataReaderQos& qos, Skipped& skipped) {
  read_common(fields, qos);
  fields.take("latency_budget/duration", qos.latency_budget);
  qos.representations = read_representations(fields);
  read_type_consistency(fields, qos.type_consistency);
  // It has no meaning for a reader in any DDS.
  Duration blocking_time;
  fields.take("reliability/max_blocking_time", blocking_time);
  fields.take("time_based_filter/minimum_separation", qos.minimum_separation);
  read_sample_limits(fields, qos.history, skipped);
  finish(fields, skipped);
}

void read_partitions(Fields fields, std::vector<std::string>& partitions, Skipped& skipped) {
  const Documents& documents = fields.documents();
  const Element list = fields.take("partition/name");
  if (!text_of(list).empty()) partitions.push_back(documents.value_of(list));
  for (const Element element : elements_in(list)) {
    if (name_of(element) != (name_of(list) == "names" ? "name" : "element"))
      documents.refuse(element, rtps::quote(name_of(element)) + " is not a partition; write <element>");
    partitions.push_back(documents.value_of(element));
  }
  // Converting drops what is not UTF-8. Such a name would silently match nothing.
  for (const std::string& name : partitions) {
    if (pugi::as_utf8(pugi::as_wide(name)) != name)
      documents.refuse(list,
                       rtps::quote(name) + " is not UTF-8; save the file as UTF-8, or declare its encoding");
  }
  fields.take_choice("presentation/access_scope", {"INSTANCE", "TOPIC", "GROUP", "HIGHEST_OFFERED"},
                     "_PRESENTATION_QOS", 1);
  finish(fields, skipped);
}

}  // namespace wirecall::profiles
