#include <fnmatch.h>

#include <wirecall/discovery/detail/matching.hpp>
#include <wirecall/rtps/detail/log.hpp>

namespace wirecall {

std::string to_string(const Mismatch& mismatch) {
  return mismatch.policy + ": the writer offers " + mismatch.offered + ", the reader requests " +
         mismatch.requested + (mismatch.reason.empty() ? "" : ": " + mismatch.reason);
}

namespace discovery {
namespace {

template <class Kind, std::size_t N>
std::string name_in(Kind kind, const std::array<const char*, N>& names) {
  return names.at(static_cast<std::size_t>(kind));
}

std::string text(Reliability kind) { return name_in(kind, std::array{"best effort", "reliable"}); }
std::string text(Durability kind) {
  return name_in(kind, std::array{"volatile", "transient local", "transient", "persistent"});
}
std::string text(Liveliness kind) {
  return name_in(kind, std::array{"automatic", "manual by participant", "manual by topic"});
}
std::string text(Ownership kind) { return name_in(kind, std::array{"shared", "exclusive"}); }
std::string text(DestinationOrder kind) {
  return name_in(kind, std::array{"by reception timestamp", "by source timestamp"});
}
std::string text(const Presentation& presentation) {
  return name_in(presentation.scope, std::array{"instance scope", "topic scope", "group scope"}) +
         (presentation.coherent ? ", coherent" : "") + (presentation.ordered ? ", ordered" : "");
}
std::string text(Duration length) { return rtps::to_string(length); }
std::string text(const std::string& name) { return rtps::quote(name); }
std::string text(std::int16_t representation) {
  if (representation < 0 || representation > 2) return "representation " + std::to_string(representation);
  return name_in(representation, std::array{"XCDR1", "XML", "XCDR2"});
}

template <class Item>
std::string text(const std::vector<Item>& items) {
  constexpr std::size_t most_shown = 8;
  std::string list;
  for (std::size_t i = 0; i < std::min(items.size(), most_shown); ++i)
    list += (i == 0 ? "" : " or ") + text(items[i]);
  return items.size() > most_shown ? list + " or others" : list;
}

bool has_alias(const EndpointData& endpoint, const std::string& name) {
  return std::ranges::find(endpoint.topic_aliases, name) != endpoint.topic_aliases.end();
}

bool is_pattern(const std::string& partition) { return partition.find_first_of("*?[") != std::string::npos; }

// Two patterns never match each other (DDS 2.2.3.13).
bool partition_matches(const std::string& a, const std::string& b) {
  if (is_pattern(a)) return !is_pattern(b) && fnmatch(a.c_str(), b.c_str(), FNM_NOESCAPE) == 0;
  return is_pattern(b) ? fnmatch(b.c_str(), a.c_str(), FNM_NOESCAPE) == 0 : a == b;
}

std::vector<std::string> partitions_of(const EndpointData& endpoint) {
  return endpoint.partitions.empty() ? std::vector<std::string>{""} : endpoint.partitions;
}

bool satisfies(const Presentation& offered, const Presentation& requested) {
  return offered.scope >= requested.scope && (offered.coherent || !requested.coherent) &&
         (offered.ordered || !requested.ordered);
}

}  // namespace

bool share_topic(const EndpointData& a, const EndpointData& b) {
  return a.topic_name == b.topic_name || has_alias(a, b.topic_name) || has_alias(b, a.topic_name);
}

std::optional<Mismatch> find_mismatch(const EndpointData& writer, const EndpointData& reader) {
  const auto offered = partitions_of(writer);
  const auto requested = partitions_of(reader);
  if (std::ranges::find_first_of(offered, requested, partition_matches) == offered.end()) {
    return Mismatch{"PARTITION", text(offered), text(requested)};
  }

  const auto differ = [&](const char* policy, auto member) {
    return Mismatch{policy, text(writer.*member), text(reader.*member)};
  };
  if (!writer.mapping.empty() && !reader.mapping.empty() && writer.mapping != reader.mapping)
    return differ("mapping", &EndpointData::mapping);
  if (writer.reliability < reader.reliability) return differ("RELIABILITY", &EndpointData::reliability);
  if (writer.durability < reader.durability) return differ("DURABILITY", &EndpointData::durability);
  if (writer.deadline > reader.deadline) return differ("DEADLINE", &EndpointData::deadline);
  if (writer.latency_budget > reader.latency_budget)
    return differ("LATENCY_BUDGET", &EndpointData::latency_budget);
  if (writer.liveliness < reader.liveliness) return differ("LIVELINESS", &EndpointData::liveliness);
  if (writer.liveliness_lease > reader.liveliness_lease)
    return differ("LIVELINESS", &EndpointData::liveliness_lease);
  if (writer.ownership != reader.ownership) return differ("OWNERSHIP", &EndpointData::ownership);
  if (writer.destination_order < reader.destination_order) {
    return differ("DESTINATION_ORDER", &EndpointData::destination_order);
  }
  if (!satisfies(writer.presentation, reader.presentation))
    return differ("PRESENTATION", &EndpointData::presentation);
  if (std::ranges::count(reader.representations, writer.representations.front()) == 0) {
    return Mismatch{"DATA_REPRESENTATION", text(writer.representations.front()),
                    text(reader.representations)};
  }
  return std::nullopt;
}

Verdict judge(const EndpointData& writer, const EndpointData& reader, TypeService* types) {
  if (auto mismatch = find_mismatch(writer, reader)) return {.mismatch = std::move(mismatch)};
  const auto inconsistent = [&](std::string reason) {
    return Verdict{.mismatch = Mismatch{"INCONSISTENT_TOPIC", text(writer.type_name), text(reader.type_name),
                                        std::move(reason)}};
  };
  if (const bool keyed = rtps::is_keyed(writer.guid.entity); keyed != rtps::is_keyed(reader.guid.entity))
    return inconsistent(keyed ? "only the writer's type has a key" : "only the reader's type has a key");

  const EndpointData& checked = writer.checks_types ? reader : writer;
  if (writer.checks_types || reader.checks_types)
    return {.is_pending = types != nullptr && types->awaits(checked)};
  if (types != nullptr && writer.type != nullptr && reader.type != nullptr) {
    if (types->have_same_hash(writer, reader)) return {};
    const bool awaits_writer = types->awaits(writer);
    if (types->awaits(reader) || awaits_writer) return {.is_pending = true};
    if (has_model(writer) && has_model(reader)) {
      auto reason = types->why_unassignable(writer, reader);
      return reason ? inconsistent(std::move(*reason)) : Verdict{};
    }
  }
  if (reader.type_consistency && reader.type_consistency->force_type_validation)
    return inconsistent("a type's definition is unknown, and the reader sets force_type_validation");
  // Through an alias a derived interface meets its base, whose types have other names.
  if (writer.topic_name == reader.topic_name && writer.type_name != reader.type_name)
    return inconsistent("a type's definition is unknown, so their names must be the same");
  return {};
}

}  // namespace discovery
}  // namespace wirecall
