// From a URL to a profile's QoS, and to what the log says of it.

#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include <wirecall/dds/detail/logger.hpp>
#include <wirecall/discovery/detail/matching.hpp>
#include <wirecall/transport/detail/fork.hpp>

#include "entities.hpp"

namespace wirecall::profiles {
namespace {

using rtps::quote;

struct Url {
  std::vector<std::string> paths;
  bool has_dds_defaults = false;
  bool skips_participant = false;
  std::string_view name;
};

std::string without_protocol(std::string_view part) {
  constexpr std::string_view file_protocol = "file://";
  if (part.starts_with(file_protocol)) return std::string{part.substr(file_protocol.size())};
  if (part.find("://") == std::string_view::npos) return std::string{part};
  throw dds::core::UnsupportedError{
      fmt::format("the QoS profile {} is not a file; only file:// is supported", quote(part))};
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t start = 0, end = 0; start <= text.size(); start = end + 1) {
    end = std::min(text.find(separator, start), text.size());
    parts.push_back(text.substr(start, end - start));
  }
  return parts;
}

void read_option(std::string_view option, Url& url) {
  if (option == "defaults=dds") {
    url.has_dds_defaults = true;
  } else if (option == "participant=skip") {
    url.skips_participant = true;
  } else {
    throw dds::core::InvalidArgumentError{
        fmt::format("the QoS profile's URL has the unknown option {}; give defaults=dds or participant=skip",
                    quote(option))};
  }
}

Url parse_url(std::string_view text) {
  const std::size_t hash = std::min(text.rfind('#'), text.size());
  Url url{.name = text.substr(std::min(hash + 1, text.size()))};
  if (url.name.find("?defaults=") != std::string_view::npos ||
      url.name.find("?participant=") != std::string_view::npos)
    throw dds::core::InvalidArgumentError{fmt::format(
        "the QoS profile's URL {} has an option after its name; write it before the '#'", quote(text))};
  text = text.substr(0, hash);
  // A file's own name may have a question mark or a semicolon.
  const auto is_file = [&] {
    std::error_code ignored;
    return std::filesystem::exists(without_protocol(text), ignored);
  };
  if (const std::size_t query = text.rfind('?'); query != std::string_view::npos && !is_file()) {
    for (const std::string_view option : split(text.substr(query + 1), '&')) read_option(option, url);
    text = text.substr(0, query);
  }
  for (const std::string_view path : is_file() ? std::vector{text} : split(text, ';'))
    url.paths.push_back(without_protocol(path));
  return url;
}

/// DDS 2.2.3, where they differ from ours.
QosProfile dds_defaults() {
  return {.writer = {.history = History::keep_last(1),
                     .max_blocking_time = std::chrono::milliseconds{100},
                     .autodispose_unregistered_instances = true},
          .reader = {.reliability = Reliability::best_effort, .history = History::keep_last(1)}};
}

template <class Qos>
discovery::EndpointData as_announced(const Qos& qos, const std::vector<std::string>& partitions) {
  discovery::EndpointData data;
  data.reliability = qos.reliability;
  data.durability = qos.durability;
  data.deadline = qos.deadline;
  data.liveliness = qos.liveliness;
  data.liveliness_lease = qos.liveliness_lease;
  data.ownership = qos.ownership;
  data.partitions = partitions;
  return data;
}

std::optional<Mismatch> own_mismatch(const QosProfile& profile) {
  discovery::EndpointData writer = as_announced(profile.writer, profile.publisher.partitions);
  discovery::EndpointData reader = as_announced(profile.reader, profile.subscriber.partitions);
  if (profile.writer.representation && !profile.reader.representations.empty()) {
    writer.representations = {static_cast<std::int16_t>(*profile.writer.representation)};
    reader.representations.clear();
    for (const cdr::Representation it : profile.reader.representations)
      reader.representations.push_back(static_cast<std::int16_t>(it));
  }
  return discovery::find_mismatch(writer, reader);
}

/// Each Client and Service reads its profiles anew, and would otherwise repeat the line.
void warn_once(const std::string& line) {
  static rtps::FaultCounts counts;
  if (const auto lock = transport::hold_off_fork(); counts.count(line) != 1) return;
  detail::warn_without_participant(line);
}

void report(const Documents& documents, const Entities& entities, const QosProfile& profile,
            bool has_dds_defaults) {
  const std::string place = documents.place_of(entities.profile);
  std::string list;
  for (const std::string& name : entities.skipped) list.append(list.empty() ? "" : ", ").append(quote(name));
  if (!list.empty()) {
    warn_once(
        fmt::format("{}these settings of the QoS profile are skipped, since they tune another stack or its "
                    "participant: {}",
                    place, list));
  }
  if (const auto mismatch = own_mismatch(profile)) {
    const bool defaults_may_help = !has_dds_defaults && mismatch->policy == "RELIABILITY";
    warn_once(fmt::format(
        "{}a writer and a reader with this QoS profile cannot match each other ({}); set that policy for "
        "both{}",
        place, to_string(*mismatch),
        !defaults_may_help ? ""
                           : ", or add ?defaults=dds to the path if the file expects the defaults of DDS"));
  }
}

}  // namespace

void refuse_name(const Documents& documents, Element from, std::string_view name, bool fits_several,
                 const std::vector<std::string>& names) {
  std::string known;
  for (std::size_t i = 0; i < std::min<std::size_t>(names.size(), 10); ++i) known += " " + names[i];
  documents.refuse(
      from, fmt::format("{} names {} profile; {}{}", quote(name), fits_several ? "more than one" : "no",
                        known.empty() ? "add a <qos_profile>" : "choose from", known));
}

}  // namespace wirecall::profiles

wirecall::QosProfile wirecall::load_qos_profile(std::string_view url, std::string_view topic_name) {
  using namespace profiles;
  const Url parts = parse_url(url);
  Documents documents;
  Wanted wanted{.name = parts.name,
                .topic_name = topic_name,
                .path = parts.paths.front(),
                .skips_participant = parts.skips_participant};
  for (const std::string& path : parts.paths) wanted.files.push_back(documents.read(path));
  Entities entities = is_fast_dds_file(wanted.files.front()) ? gather_fast_dds(documents, wanted)
                                                             : gather_standard(documents, wanted);

  QosProfile profile = parts.has_dds_defaults ? dds_defaults() : QosProfile{};
  read(entities.writer, profile.writer, entities.skipped);
  read(entities.reader, profile.reader, entities.skipped);
  read_partitions(entities.publisher, profile.publisher.partitions, entities.skipped);
  read_partitions(entities.subscriber, profile.subscriber.partitions, entities.skipped);
  report(documents, entities, profile, parts.has_dds_defaults);
  return profile;
}
