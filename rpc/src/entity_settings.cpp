#include "entity_settings.hpp"

#include <fmt/core.h>

#include <wirecall/dds/detail/checks.hpp>
#include <wirecall/dds/detail/node.hpp>
#include <wirecall/dds/errors.hpp>
#include <wirecall/dds/qos_profile.hpp>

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
}

void complete_mapping(EntitySettings& settings, const ServiceTypes& types) {
  const Mapping implied = types.have_headers() ? Mapping::basic : Mapping::enhanced;
  if (settings.mapping.value_or(implied) != implied) {
    throw InvalidArgumentError{
        fmt::format("mapping: {} and {} {} the members 'header' of the Basic mapping (DDS-RPC 7.3.1.4); "
                    "change the types or the mapping",
                    types.request.name, types.reply.name, types.have_headers() ? "have" : "lack")};
  }
  settings.mapping = implied;
  if (implied == Mapping::enhanced) return;
  if (settings.writer_qos.representation == cdr::Representation::xml)
    throw dds::core::UnsupportedError{"DATA_REPRESENTATION: the Basic mapping has no XML; use XCDR, or the Enhanced mapping"};
  if (settings.reader_qos.type_consistency != TypeConsistency{}) {
    throw dds::core::UnsupportedError{"TYPE_CONSISTENCY_ENFORCEMENT: the Basic mapping matches types by name; leave the policy at its default"};
  }
  if (settings.reader_qos.representations.empty()) settings.reader_qos.representations = {cdr::Representation::xcdr1, cdr::Representation::xcdr2};
}

/// Empty if none was given at run time.
const std::string& given_service_name(const EntitySettings& settings) {
  return settings.service_name.empty() && !settings.group.is_null() ? settings.group.name()
                                                                    : settings.service_name;
}

// DDS-RPC 7.4.1. What is given at run time wins over an annotation (7.4.2.3).
std::string topic_name(const EntitySettings& settings, std::string_view interface, std::string_view annotated,
                       std::string_view suffix) {
  const std::string& service = given_service_name(settings);
  if (service.empty() && !annotated.empty()) return std::string{annotated};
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
  settings.request_topic_aliases.push_back(request_topic_name(settings, base));
  settings.reply_topic_aliases.push_back(reply_topic_name(settings, base));
}

EntitySettings for_base(const EntitySettings& given, const EntitySettings& derived) {
  EntitySettings base = given;
  base.participant = derived.participant;
  // The derived entity is the group's member, and passes on what happens to it.
  base.service_name = given_service_name(given);
  base.enabled = given.enabled && (given.group.is_null() || given.group.is_enabled());
  base.group = ServiceGroup{nullptr};
  base.request_topic_name.clear();
  base.reply_topic_name.clear();
  base.request_topic_aliases.clear();
  base.reply_topic_aliases.clear();
  return base;
}

EntitySettings completed(EntitySettings settings, const ServiceTypes& types,
                         const generated::Interface& interface, bool makes_requests) {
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
  complete_mapping(settings, types);
  complete_participant(settings, written.publisher, read.subscriber);

  const Limits& limits = Access::core(settings.participant)->limits();
  check(settings.writer_qos, limits);
  check(settings.reader_qos, limits);
  return settings;
}

}  // namespace wirecall::detail
