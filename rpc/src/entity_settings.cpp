#include "entity_settings.hpp"

#include <fmt/core.h>

#include <wirecall/dds/detail/checks.hpp>
#include <wirecall/dds/detail/node.hpp>
#include <wirecall/dds/errors.hpp>

namespace wirecall::detail {
namespace {

using dds::core::InconsistentPolicyError;
using dds::core::InvalidArgumentError;

template <class Qos>
void check_suits_calls(const char* parameter, const Qos& qos) {
  if (qos.reliability != Reliability::reliable) {
    throw InconsistentPolicyError{fmt::format(
        "{}: RELIABILITY is best effort, which would lose requests or replies; use Reliability::reliable",
        parameter)};
  }
  if (qos.durability != Durability::volatile_) {
    throw InconsistentPolicyError{fmt::format(
        "{}: DURABILITY other than volatile would replay old calls to newcomers; use Durability::volatile_",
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
}

// DDS-RPC 7.4.1.
void complete_names(EntitySettings& settings) {
  if (settings.service_name.empty())
    settings.service_name = settings.group.is_null() ? "Service" : settings.group.name();
  if (settings.request_topic_name.empty()) settings.request_topic_name = settings.service_name + "_Request";
  if (settings.reply_topic_name.empty()) settings.reply_topic_name = settings.service_name + "_Reply";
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

void complete_participant(EntitySettings& settings) {
  DomainParticipant& participant = settings.participant;
  if (participant.is_null() && !settings.publisher.is_null()) participant = settings.publisher.participant();
  if (participant.is_null() && !settings.subscriber.is_null())
    participant = settings.subscriber.participant();
  if (participant.is_null()) participant = DomainParticipant::shared();
  if (settings.publisher.is_null()) settings.publisher = participant;
  if (settings.subscriber.is_null()) settings.subscriber = participant;
  if (settings.publisher.participant() != participant || settings.subscriber.participant() != participant) {
    throw InvalidArgumentError{
        "publisher, subscriber and domain_participant are of different participants; use one"};
  }
}

}  // namespace

EntitySettings completed(EntitySettings settings, const ServiceTypes& types) {
  check_suits_calls("datawriter_qos", settings.writer_qos);
  check_suits_calls("datareader_qos", settings.reader_qos);
  if (settings.listener != nullptr && settings.simple_listener != nullptr) {
    throw InvalidArgumentError{"two listeners are set, and each would take the other's samples; set one"};
  }
  if (settings.timeout == Duration::zero()) {
    throw InvalidArgumentError{
        "timeout is zero, so no request could be sent; for no limit use Duration::infinite()"};
  }
  complete_mapping(settings, types);
  complete_names(settings);
  complete_participant(settings);

  const Limits& limits = Access::core(settings.participant)->limits();
  check(settings.writer_qos, limits);
  check(settings.reader_qos, limits);
  return settings;
}

}  // namespace wirecall::detail
