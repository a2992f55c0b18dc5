#include "builtin_profiles.hpp"

#include <array>

#include <fmt/core.h>

namespace wirecall::profiles {
namespace {

struct Builtin {
  /// A name that ends in a dot also stands for all that begin with it. The first that fits counts.
  std::string_view name;
  std::string_view reliability{};
  /// "ALL", or the depth of a keep-last history.
  std::string_view history{};
  std::string_view durability{};
  /// The policy by which a reader notices that a writer has stopped.
  enum class Watch { none, deadline, liveliness } watch = Watch::none;
  bool is_secure = false;
};

using Watch = Builtin::Watch;

constexpr std::array builtins{
    Builtin{"Generic.StrictReliable.", "RELIABLE", "ALL"},
    Builtin{"Generic.KeepLastReliable.TransientLocal", "RELIABLE", "1", "TRANSIENT_LOCAL"},
    Builtin{"Generic.KeepLastReliable.Transient", "RELIABLE", "1", "TRANSIENT"},
    Builtin{"Generic.KeepLastReliable.Persistent", "RELIABLE", "1", "PERSISTENT"},
    Builtin{"Generic.KeepLastReliable.", "RELIABLE", "1"},
    Builtin{"Generic.BestEffort", "BEST_EFFORT", "100"},
    Builtin{"Generic.AutoTuning", "RELIABLE", "ALL"},
    Builtin{.name = "Generic.Security", .is_secure = true},
    Builtin{"Pattern.PeriodicData", "BEST_EFFORT", "100", "", Watch::deadline},
    Builtin{"Pattern.Streaming", "BEST_EFFORT", "100", "", Watch::deadline},
    Builtin{"Pattern.ReliableStreaming", "RELIABLE", "100", "", Watch::deadline},
    Builtin{"Pattern.Event", "RELIABLE", "ALL", "", Watch::liveliness},
    Builtin{"Pattern.AlarmEvent", "RELIABLE", "ALL", "", Watch::liveliness},
    Builtin{"Pattern.Status", "RELIABLE", "1", "TRANSIENT_LOCAL", Watch::liveliness},
    Builtin{"Pattern.AlarmStatus", "RELIABLE", "1", "TRANSIENT_LOCAL", Watch::liveliness},
    Builtin{"Pattern.LastValueCache", "RELIABLE", "1", "TRANSIENT_LOCAL"},
    Builtin{"Pattern.RPC", "RELIABLE", "ALL"},
    Builtin{"QosPolicy.Reliability.Reliable", "RELIABLE"},
    Builtin{"QosPolicy.Reliability.BestEffort", "BEST_EFFORT"},
    Builtin{"QosPolicy.History.KeepLast_1", "", "1"},
    Builtin{"QosPolicy.History.KeepAll", "", "ALL"},
    Builtin{"QosPolicy.Durability.TransientLocal", "", "", "TRANSIENT_LOCAL"},
    Builtin{"QosPolicy.Durability.Transient", "", "", "TRANSIENT"},
    Builtin{"QosPolicy.Durability.Persistent", "", "", "PERSISTENT"},
    Builtin{.name = "Feature.Security.", .is_secure = true},
    // The rest only tune Connext.
    Builtin{"Baseline."},
    Builtin{"Generic.Common"},
    Builtin{"Generic.Monitoring."},
    Builtin{"Generic.Monitoring2"},
    Builtin{"Generic.ConnextMicroCompatibility."},
    Builtin{"Generic.OtherDDSVendorCompatibility"},
    Builtin{"Generic.510TransportCompatibility"},
    Builtin{"Generic.Participant."},
    Builtin{"Generic.MinimalMemoryFootprint"},
    Builtin{"QosPolicy.PublishMode."},
    Builtin{"QosPolicy.Batching."},
    Builtin{"Compatibility."},
    Builtin{"Feature."},
    Builtin{"Optimization."},
    Builtin{"Transport."},
};

std::string entity_policies(const Builtin& builtin, bool is_writer) {
  std::string xml;
  if (!builtin.reliability.empty())
    xml += fmt::format("<reliability><kind>{}</kind></reliability>", builtin.reliability);
  if (!builtin.durability.empty())
    xml += fmt::format("<durability><kind>{}</kind></durability>", builtin.durability);
  if (builtin.history == "ALL") {
    xml += "<history><kind>KEEP_ALL</kind></history>";
  } else if (!builtin.history.empty()) {
    xml += fmt::format("<history><kind>KEEP_LAST</kind><depth>{}</depth></history>", builtin.history);
  }
  const int seconds = is_writer ? 4 : 10;
  if (builtin.watch == Watch::deadline)
    xml += fmt::format("<deadline><period><sec>{}</sec></period></deadline>", seconds);
  if (builtin.watch == Watch::liveliness)
    xml += fmt::format("<liveliness><lease_duration><sec>{}</sec></lease_duration></liveliness>", seconds);
  return xml;
}

}  // namespace

bool is_in_builtin_library(std::string_view name) {
  return name.starts_with("BuiltinQosLib::") || name.starts_with("BuiltinQosLibExp::") ||
         name.starts_with("BuiltinQosSnippetLib::");
}

std::optional<std::string> builtin_profile(std::string_view name) {
  const std::string_view profile = name.substr(name.find("::") + 2);
  const std::string dotted = fmt::format("{}.", profile);
  for (const Builtin& builtin : builtins) {
    if (builtin.name.ends_with('.') ? !dotted.starts_with(builtin.name) : profile != builtin.name) continue;
    constexpr std::string_view security = "<property><name>com.rti.serv.load_plugin</name></property>";
    return fmt::format(
        "<qos_profile><datawriter_qos>{}</datawriter_qos><datareader_qos>{}</datareader_qos>"
        "<participant_qos>{}</participant_qos></qos_profile>",
        entity_policies(builtin, true), entity_policies(builtin, false), builtin.is_secure ? security : "");
  }
  return std::nullopt;
}

}  // namespace wirecall::profiles
