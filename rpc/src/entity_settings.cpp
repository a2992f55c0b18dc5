#include "entity_settings.hpp"

#include <fmt/core.h>

#include <wirecall/dds/detail/checks.hpp>
#include <wirecall/dds/detail/node.hpp>
#include <wirecall/dds/errors.hpp>
#include <wirecall/dds/qos_profile.hpp>
#include <wirecall/rpc/detail/ros2_names.hpp>

namespace wirecall::detail {
namespace {

using dds::core::InconsistentPolicyError;
using dds::core::InvalidArgumentError;

template <class Qos>
void check_suits_calls(std::string_view parameter, const Qos& qos) {
  if (qos.reliability != Reliability::reliable) {
    throw InconsistentPolicyError{fmt::format(
        "{}: RELIABILITY is best effort, which would lose requests or replies; make it reliable", parameter)};
  }
  if (qos.durability != Durability::volatile_) {
    throw InconsistentPolicyError{fmt::format(
        "{}: DURABILITY other than volatile would replay old calls to newcomers; make it volatile",
        parameter)};
  }
  const char* other = qos.ownership != Ownership::shared ? "OWNERSHIP"
                      : !qos.deadline.is_infinite()      ? "DEADLINE"
                                                         : nullptr;
  if constexpr (std::is_same_v<Qos, DataReaderQos>) {
    if (qos.minimum_separation != Duration::zero()) other = "TIME_BASED_FILTER";
    if (!qos.content_filter.expression.empty()) other = "a content filter";
  }
  if (other != nullptr)
    throw InconsistentPolicyError{fmt::format(
        "{}: {} is for the instances of a topic, not for calls; leave it at its default", parameter, other)};
}

void complete_mapping(EntitySettings& settings, const ServiceTypes& types,
                      const generated::Interface& interface) {
  const Mapping implied =
      types.have_headers() ? Mapping::basic : interface.mapping.value_or(Mapping::enhanced);
  if ((settings.mapping.value_or(implied) == Mapping::basic) != types.have_headers()) {
    throw InvalidArgumentError{
        fmt::format("mapping: {} and {} {} the members 'header' of the Basic mapping (DDS-RPC 7.3.1.4); "
                    "change the types or the mapping",
                    types.request.name, types.reply.name, types.have_headers() ? "have" : "lack")};
  }
  if (!interface.name.empty() && settings.mapping.value_or(implied) != implied)
    throw InvalidArgumentError{
        fmt::format("mapping: the interface {} was generated for another; give wirecall_generate the MAPPING",
                    interface.scoped_name)};
  settings.mapping = settings.mapping.value_or(implied);
}

/// Refuses what the mapping has no place for, and gives it its own defaults.
void fit_to_mapping(EntitySettings& settings, const ServiceTypes& types) {
  using cdr::Representation;
  using dds::core::UnsupportedError;
  if (settings.mapping == Mapping::enhanced) return;
  std::optional<Representation>& written = settings.writer_qos.representation;
  if (written == Representation::xml)
    throw UnsupportedError{"DATA_REPRESENTATION: only the Enhanced mapping has XML; use XCDR"};
  if (settings.reader_qos.type_consistency != TypeConsistency{})
    throw UnsupportedError{
        "TYPE_CONSISTENCY_ENFORCEMENT: only the Enhanced mapping compares types; leave the policy at its "
        "default"};
  const bool is_unrestricted =
      types.request.representations.bits == 0 && types.reply.representations.bits == 0;
  if (settings.reader_qos.representations.empty() && is_unrestricted)
    settings.reader_qos.representations = {Representation::xcdr1, Representation::xcdr2};
  if (settings.mapping == Mapping::basic) return;
  if (settings.base_endpoints)
    throw UnsupportedError{"base_endpoints: in this mapping a base has no topics of its own; leave it off"};
  const bool is_plain = types.request.default_representation == Representation::xcdr1 &&
                        types.reply.default_representation == Representation::xcdr1;
  if (settings.mapping == Mapping::ros2 &&
      (written == Representation::xcdr2 || !is_plain || types.request.is_keyed || types.reply.is_keyed))
    throw UnsupportedError{
        "mapping: ROS 2 has only XCDR1, and final types without keys or optional members; change the types "
        "or the QoS"};
  written = written.value_or(Representation::xcdr1);
}

/// Empty if none was given at run time.
const std::string& given_service_name(const EntitySettings& settings) {
  return settings.service_name.empty() && !settings.group.is_null() ? settings.group.name()
                                                                    : settings.service_name;
}

/// An absolute name is for the most derived interface alone, since each base needs topics of its own.
std::string service_name_for_bases(const EntitySettings& settings) {
  const std::string& name = given_service_name(settings);
  return name.starts_with('/') ? name.substr(1) : name;
}

// DDS-RPC 7.4.1. What is given at run time wins over an annotation (7.4.2.3).
std::string topic_name(const EntitySettings& settings, std::string_view interface, std::string_view annotated,
                       std::string_view suffix) {
  std::string_view service = given_service_name(settings);
  if (service.empty() && !annotated.empty()) return std::string{annotated};
  if (settings.mapping == Mapping::ros2) return ros2::topic_name(service, suffix == "Request");
  const bool is_absolute = service.starts_with('/');
  if (is_absolute) service.remove_prefix(1);
  if (is_absolute || (settings.mapping == Mapping::fastdds && !service.empty())) interface = {};
  return fmt::format("{}{}{}_{}", interface, interface.empty() ? "" : "_",
                     service.empty() ? "Service" : service, suffix);
}

std::string request_topic_name(const EntitySettings& settings, const generated::Interface& interface) {
  return topic_name(settings, interface.name, interface.topics.request, "Request");
}

std::string reply_topic_name(const EntitySettings& settings, const generated::Interface& interface) {
  return topic_name(settings, interface.name, interface.topics.reply, "Reply");
}

void complete_names(EntitySettings& settings, const generated::Interface& interface) {
  // As in Fast DDS's own example.
  if (settings.mapping == Mapping::fastdds && given_service_name(settings).empty() &&
      !interface.name.empty() && interface.topics.request.empty())
    settings.service_name =
        fmt::format("{}_Service", interface.scoped_name.substr(interface.scoped_name.rfind(':') + 1));
  if (settings.request_topic_name.empty())
    settings.request_topic_name = request_topic_name(settings, interface);
  if (settings.reply_topic_name.empty()) settings.reply_topic_name = reply_topic_name(settings, interface);
  settings.service_name = given_service_name(settings).empty() ? "Service" : given_service_name(settings);
  if (settings.request_topic_name == settings.reply_topic_name) {
    throw InvalidArgumentError{
        "request_topic_name and reply_topic_name are the same; give them different names"};
  }
  check_name("request topic name", settings.request_topic_name);
  check_name("reply topic name", settings.reply_topic_name);
  check_name("instance name", settings.instance_name);
  check_names("topic alias", settings.request_topic_aliases);
  check_names("topic alias", settings.reply_topic_aliases);
}

/// The QoS that an interface's @Qos gives the topic that is written, and the one that is read
/// (DDS-RPC 7.10.1).
std::pair<QosProfile, QosProfile> load_profiles(const EntitySettings& settings,
                                                const generated::Interface& interface, bool makes_requests) {
  const auto load = [&](std::string_view url, const std::string& topic) {
    return url.empty() ? QosProfile{} : interface.load_profile(url, topic);
  };
  const QosProfile request = load(interface.request_profile, settings.request_topic_name);
  const QosProfile reply = load(interface.reply_profile, settings.reply_topic_name);
  return makes_requests ? std::pair{request, reply} : std::pair{reply, request};
}

void complete_participant(EntitySettings& settings, const PublisherQos& publisher,
                          const SubscriberQos& subscriber) {
  DomainParticipant& participant = settings.participant;
  if (participant.is_null() && !settings.publisher.is_null()) participant = settings.publisher.participant();
  if (participant.is_null() && !settings.subscriber.is_null())
    participant = settings.subscriber.participant();
  if (participant.is_null()) participant = DomainParticipant::shared();
  if (settings.publisher.is_null()) settings.publisher = {participant, publisher};
  if (settings.subscriber.is_null()) settings.subscriber = {participant, subscriber};
  if (settings.publisher.participant() != participant || settings.subscriber.participant() != participant) {
    throw InvalidArgumentError{
        "publisher, subscriber and domain_participant are of different participants; use one"};
  }
}

}  // namespace

void add_aliases(EntitySettings& settings, const generated::Interface& base) {
  const EntitySettings names{.service_name = service_name_for_bases(settings), .mapping = settings.mapping};
  settings.request_topic_aliases.push_back(request_topic_name(names, base));
  settings.reply_topic_aliases.push_back(reply_topic_name(names, base));
}

void add_to_note(EntitySettings& settings, const generated::Interface& interface) {
  // One parameter of an announcement holds less than 64 KiB.
  constexpr std::size_t most = 128;
  if (!interface.scoped_name.empty()) settings.interfaces.emplace_back(interface.scoped_name.substr(0, 256));
  for (std::string_view rest = interface.feeds; !rest.empty() && settings.feeds.size() < most;
       rest.remove_prefix(rest.find(' ') + 1))
    settings.feeds.emplace_back(rest.substr(0, rest.find(' ')));
  constexpr std::size_t most_bytes = 16 << 10;
  settings.idempotent_operations +=
      interface.idempotent.substr(0, most_bytes - settings.idempotent_operations.size());
}

EntitySettings for_base(const EntitySettings& given, const EntitySettings& derived) {
  EntitySettings base = given;
  base.participant = derived.participant;
  // The derived entity is the group's member, and passes on what happens to it.
  base.service_name = service_name_for_bases(given);
  base.enabled = given.enabled && (given.group.is_null() || given.group.is_enabled());
  base.group = ServiceGroup{nullptr};
  base.request_topic_name.clear();
  base.reply_topic_name.clear();
  base.request_topic_aliases.clear();
  base.reply_topic_aliases.clear();
  base.interfaces.clear();
  base.feeds.clear();
  base.idempotent_operations.clear();
  return base;
}

EntitySettings completed(EntitySettings settings, const ServiceTypes& types,
                         const generated::Interface& interface, bool makes_requests) {
  complete_mapping(settings, types, interface);
  complete_names(settings, interface);
  const auto [written, read] = load_profiles(settings, interface, makes_requests);
  if (!settings.has_writer_qos) settings.writer_qos = written.writer;
  if (!settings.has_reader_qos) settings.reader_qos = read.reader;
  const auto profile = [&](bool of_requests) {
    return "the profile " + rtps::quote(of_requests ? interface.request_profile : interface.reply_profile);
  };
  check_suits_calls(settings.has_writer_qos ? "datawriter_qos" : profile(makes_requests),
                    settings.writer_qos);
  check_suits_calls(settings.has_reader_qos ? "datareader_qos" : profile(!makes_requests),
                    settings.reader_qos);
  if (settings.listener != nullptr && settings.simple_listener != nullptr) {
    throw InvalidArgumentError{"two listeners are set, and each would take the other's samples; set one"};
  }
  if (settings.timeout == Duration::zero()) {
    throw InvalidArgumentError{
        "timeout is zero, so no request could be sent; for no limit use Duration::infinite()"};
  }
  fit_to_mapping(settings, types);
  complete_participant(settings, written.publisher, read.subscriber);

  const Limits& limits = Access::core(settings.participant)->limits();
  check(settings.writer_qos, limits);
  check(settings.reader_qos, limits);
  return settings;
}

}  // namespace wirecall::detail
