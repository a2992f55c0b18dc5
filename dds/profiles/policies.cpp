#include "policies.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include <fmt/core.h>

#include <wirecall/rtps/detail/log.hpp>

namespace wirecall::profiles {
namespace {

using dds::core::UnsupportedError;
using rtps::quote;

constexpr std::int64_t infinite = 0x7fffffff;

/// Any of these asks for nothing when it is empty.
constexpr std::string_view policy_names =
    " deadline destination_order durability durability_service entity_factory group_data history "
    "latency_budget"
    " lifespan liveliness ownership ownership_strength partition presentation reader_data_lifecycle "
    "reliability"
    " representation resource_limits time_based_filter topic_data transport_priority type_consistency "
    "user_data"
    " writer_data_lifecycle ";

/// The fields that wirecall cannot set, and how each is spelled when it asks for what wirecall does anyway.
constexpr std::array<std::pair<std::string_view, std::string_view>, 15> fixed_fields{{
    {"ownership_strength/value", "0"},
    {"destination_order/kind", "BY_RECEPTION_TIMESTAMP_DESTINATIONORDER_QOS"},
    {"liveliness/kind", "AUTOMATIC_LIVELINESS_QOS"},
    {"transport_priority/value", "0"},
    {"resource_limits/max_samples", "LENGTH_UNLIMITED"},
    {"resource_limits/max_instances", "LENGTH_UNLIMITED"},
    {"resource_limits/max_samples_per_instance", "LENGTH_UNLIMITED"},
    {"writer_data_lifecycle/autodispose_unregistered_instances", "false"},
    {"presentation/access_scope", "INSTANCE_PRESENTATION_QOS"},
    {"presentation/coherent_access", "false"},
    {"presentation/ordered_access", "false"},
    {"entity_factory/autoenable_created_entities", "true"},
    {"user_data/value", ""},
    {"topic_data/value", ""},
    {"group_data/value", ""},
}};

std::optional<std::vector<std::uint8_t>> from_base64(std::string_view text) {
  constexpr std::string_view alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::vector<std::uint8_t> bytes;
  std::size_t bits = 0;
  std::size_t count = 0;
  for (const char c : text) {
    if (std::string_view{"= \t\r\n"}.find(c) != std::string_view::npos) continue;
    if (alphabet.find(c) == std::string_view::npos) return std::nullopt;
    bits = bits << 6 | alphabet.find(c);
    count += 6;
    if (count >= 8) bytes.push_back(static_cast<std::uint8_t>(bits >> (count -= 8)));
  }
  return bytes;
}

std::optional<std::int64_t> to_number(std::string_view text) {
  if (text.starts_with("DURATION_INFINIT")) return infinite;
  if (text.starts_with("DURATION_ZERO")) return 0;
  const bool is_hex = text.starts_with("0x");
  text.remove_prefix(is_hex ? 2 : 0);
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, is_hex ? 16 : 10);
  return error == std::errc{} && end == text.data() + text.size() ? std::optional{value} : std::nullopt;
}

}  // namespace

void Policies::add(Element entity, bool is_writer) {
  for (const Element policy : elements_in(entity)) {
    const std::string name{name_of(policy)};
    if (name_of(entity) == "topic_qos" && !is_writer && (name == "lifespan" || name == "transport_priority"))
      continue;
    if (!text_of(policy).empty())
      document_.refuse(policy, quote(name) + " holds text; put the value in an element such as <kind>");
    document_.allow_attributes(policy, {});
    if (elements_in(policy).empty() && policy_names.find(" " + name + " ") == std::string_view::npos)
      document_.refuse<UnsupportedError>(policy,
                                         quote(name) + " is not a policy; check its spelling, or remove it");
    for (const Element field : elements_in(policy)) {
      document_.allow_attributes(field, {});
      // The two spellings of an octet sequence replace each other.
      fields_[name + "/" + std::string{name_of(field) == "valueB64" ? "value" : name_of(field)}] = field;
    }
  }
}

Element Policies::take(const std::string& field) {
  const auto found = fields_.extract(field);
  return found ? found.mapped() : Element{};
}

std::int64_t Policies::number(Element element, std::int64_t least, std::int64_t most) const {
  const auto value = to_number(text_of(element));
  if (value && *value >= least && *value <= most) return *value;
  document_.refuse(element, fmt::format("{} is not a usable {}; give a number from {} to {}",
                                        quote(text_of(element)), quote(name_of(element)), least, most));
}

std::optional<std::size_t> Policies::choose(const std::string& field,
                                            std::initializer_list<std::string_view> words,
                                            std::size_t supported) {
  const Element element = take(field);
  if (!element) return std::nullopt;
  const std::string text = text_of(element);
  const auto index = static_cast<std::size_t>(
      std::ranges::find(words, std::string_view{text}.substr(text.starts_with("DDS_") ? 4 : 0)) -
      words.begin());
  if (index < supported) return index;

  std::string remedy;
  for (std::size_t i = 0; i < supported; ++i)
    remedy.append(i == 0 ? "; give " : " or ").append(words.begin()[i]);
  if (index < words.size())
    document_.refuse<UnsupportedError>(element, fmt::format("{} {} is not supported{}", field, text, remedy));
  document_.refuse(element, fmt::format("{} is not a value of {}{}", quote(text), field, remedy));
}

void Policies::read(const std::string& field, Duration& duration) {
  const Element element = take(field);
  if (!element) return;
  std::int64_t seconds = text_of(element).empty() ? 0 : number(element, infinite, infinite);
  std::int64_t nanoseconds = 0;
  for (const Element part : elements_in(element)) {
    const std::string_view name = name_of(part);
    if (name != "sec" && name != "nanosec")
      document_.refuse(part, quote(name) + " is not a part of a duration; give sec and nanosec");
    const bool is_infinite = to_number(text_of(part)) == infinite;
    if (name == "sec" || is_infinite) {
      seconds = std::max(seconds, number(part, 0, infinite));
    } else {
      nanoseconds = number(part, 0, 999'999'999);
    }
  }
  duration = std::chrono::seconds{seconds} + std::chrono::nanoseconds{nanoseconds};
}

std::vector<std::uint8_t> Policies::octets(Element element) const {
  std::string text = text_of(element);
  if (name_of(element) == "valueB64") {
    if (auto bytes = from_base64(text)) return *bytes;
    document_.refuse(element, "this is not Base64; mend it, or list the numbers in <value>");
  }
  std::vector<std::uint8_t> bytes;
  std::erase_if(text, [](char c) { return c >= 0 && c <= ' '; });
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find(',', start), text.size());
    const auto value = to_number(std::string_view{text}.substr(start, end - start));
    if (!value || *value < 0 || *value > 255)
      document_.refuse(
          element,
          "this is not a list of octets; give numbers to 255 with commas between, or use <valueB64>");
    bytes.push_back(static_cast<std::uint8_t>(*value));
  }
  return bytes;
}

template <class Qos>
void Policies::read_common(Qos& qos) {
  if (const auto kind =
          choose("reliability/kind", {"BEST_EFFORT_RELIABILITY_QOS", "RELIABLE_RELIABILITY_QOS"}, 2)) {
    qos.reliability = static_cast<Reliability>(*kind);
  }
  const auto durability = choose("durability/kind",
                                 {"VOLATILE_DURABILITY_QOS", "TRANSIENT_LOCAL_DURABILITY_QOS",
                                  "TRANSIENT_DURABILITY_QOS", "PERSISTENT_DURABILITY_QOS"},
                                 2);
  if (durability) qos.durability = static_cast<Durability>(*durability);

  // A depth without a kind means keep-last, as it does where that is the default.
  const auto history = choose("history/kind", {"KEEP_LAST_HISTORY_QOS", "KEEP_ALL_HISTORY_QOS"}, 2);
  const Element depth = take("history/depth");
  if (history == 0U || (!history && !depth.empty()))
    qos.history =
        History::keep_last(depth.empty() ? 1 : static_cast<std::size_t>(number(depth, 1, infinite)));
  if (const Element data = take("user_data/value")) qos.user_data = octets(data);
  read("deadline/period", qos.deadline);
  read("liveliness/lease_duration", qos.liveliness_lease);
  if (const auto kind = choose("ownership/kind", {"SHARED_OWNERSHIP_QOS", "EXCLUSIVE_OWNERSHIP_QOS"}, 2))
    qos.ownership = static_cast<Ownership>(*kind);
}

void Policies::require(const std::string& field, Duration fixed) {
  const Element element = fields_.contains(field) ? fields_[field] : Element{};
  Duration given = fixed;
  read(field, given);
  if (given != fixed)
    document_.refuse<UnsupportedError>(element, fmt::format("{} is not supported here; remove it", field));
}

std::vector<cdr::Representation> Policies::representations() {
  std::vector<cdr::Representation> listed;
  const Element list = take("representation/value");
  std::vector<Element> items = elements_in(list);
  if (items.empty() && !text_of(list).empty()) items.push_back(list);
  for (const Element item : items) {
    fields_["representation/value"] = item;
    listed.push_back(static_cast<cdr::Representation>(
        *choose("representation/value",
                {"XCDR_DATA_REPRESENTATION", "XML_DATA_REPRESENTATION", "XCDR2_DATA_REPRESENTATION"}, 3)));
  }
  return listed;
}

void Policies::read(TypeConsistency& policy) {
  if (const auto kind = choose("type_consistency/kind", {"DISALLOW_TYPE_COERCION", "ALLOW_TYPE_COERCION"}, 2))
    policy.allow_type_coercion = kind == 1U;
  for (const auto& [name, flag] : {std::pair{"ignore_sequence_bounds", &policy.ignore_sequence_bounds},
                                   {"ignore_string_bounds", &policy.ignore_string_bounds},
                                   {"ignore_member_names", &policy.ignore_member_names},
                                   {"prevent_type_widening", &policy.prevent_type_widening},
                                   {"force_type_validation", &policy.force_type_validation}}) {
    if (const auto word = choose(std::string{"type_consistency/"} + name, {"false", "true", "0", "1"}, 4))
      *flag = *word % 2 == 1;
  }
}

void Policies::read(DataWriterQos& qos) {
  read_common(qos);
  read("reliability/max_blocking_time", qos.max_blocking_time);
  read("lifespan/duration", qos.lifespan);
  if (const Element strength = take("ownership_strength/value"))
    qos.ownership_strength = static_cast<std::int32_t>(number(strength, -infinite - 1, infinite));
  // Sending at once keeps any budget.
  Duration budget;
  read("latency_budget/duration", budget);
  // A writer uses the first of its list.
  if (const auto listed = representations(); !listed.empty()) qos.representation = listed.front();
  finish();
}

void Policies::read(DataReaderQos& qos) {
  read_common(qos);
  read("latency_budget/duration", qos.latency_budget);
  qos.representations = representations();
  read(qos.type_consistency);
  // It has no meaning for a reader in any DDS.
  Duration blocking_time;
  read("reliability/max_blocking_time", blocking_time);
  read("time_based_filter/minimum_separation", qos.minimum_separation);
  require("reader_data_lifecycle/autopurge_nowriter_samples_delay", Duration::infinite());
  require("reader_data_lifecycle/autopurge_disposed_samples_delay", Duration::infinite());
  finish();
}

std::vector<std::string> Policies::read_partitions() {
  const Element list = take("partition/name");
  std::vector<std::string> names;
  if (!text_of(list).empty()) names.push_back(text_of(list));
  for (const Element element : elements_in(list)) {
    if (name_of(element) != "element")
      document_.refuse(element, quote(name_of(element)) + " is not a partition; write <element>");
    names.push_back(text_of(element));
  }
  // Converting drops what is not UTF-8. Such a name would silently match nothing.
  for (const std::string& name : names) {
    if (pugi::as_utf8(pugi::as_wide(name)) != name)
      document_.refuse(list, quote(name) + " is not UTF-8; save the file as UTF-8");
  }
  finish();
  return names;
}

void Policies::finish() const {
  for (const auto& [field, element] : fields_) {
    const auto* fixed =
        std::ranges::find(fixed_fields, field, &std::pair<std::string_view, std::string_view>::first);
    if (fixed == fixed_fields.end()) {
      document_.refuse<UnsupportedError>(
          element,
          quote(field) + " is not a policy that wirecall has here; check its spelling, or remove it");
    }
    const std::string text = text_of(element);
    const std::string_view value = std::string_view{text}.substr(text.starts_with("DDS_") ? 4 : 0);
    if (value == fixed->second || (value == "-1" && fixed->second == "LENGTH_UNLIMITED")) continue;
    document_.refuse<UnsupportedError>(element, fmt::format("{} {} is not supported; remove it, or give '{}'",
                                                            field, quote(text), fixed->second));
  }
}

}  // namespace wirecall::profiles
