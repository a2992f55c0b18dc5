#pragma once

#include "dialect.hpp"

namespace wirecall::detail {

/// A reply names its request in inline QoS (DDS-RPC 7.8.2).
class InlineDialect : public Dialect {
 public:
  bool names_instance() const override { return false; }

  void label_request(rtps::Change& request, const rtps::Guid& reply_reader,
                     const rtps::Quirks& service) const override {
    if (service.wants_reply_reader_named) request.qos.related_identity = {reply_reader};
  }

  // Fast DDS and ROS 2 callers name their reply reader and expect that back; others expect their writer.
  std::optional<RequestLabels> read_request(const rtps::Change& request) const override {
    const auto& related = request.qos.related_identity;
    if (!related || related->writer == rtps::Guid{}) return RequestLabels{request.identity};
    const bool is_numbered = related->sequence_number != rtps::SequenceNumber::unknown();
    return RequestLabels{
        {related->writer, is_numbered ? related->sequence_number : request.sequence_number()}};
  }

  std::optional<rtps::Guid> reply_reader_named_by(const rtps::SampleIdentity& identity) const override {
    return rtps::is_reader(identity.writer.entity) ? std::optional{identity.writer} : std::nullopt;
  }

  void label_reply(rtps::Change& reply, const rtps::SampleIdentity& request) const override {
    reply.qos.related_identity = request;
  }

  // A plain pair of types has no member for the code.
  bool label_failure(rtps::Change& reply, std::uint32_t code, const rtps::Quirks& caller) const override {
    reply.qos.remote_exception = code;
    return caller.is_wirecall;
  }

  std::optional<Labels> read_reply(const rtps::Change& reply,
                                   const rtps::Guid& /*own_writer*/) const override {
    if (!reply.qos.related_identity) return std::nullopt;
    return Labels{reply.identity, *reply.qos.related_identity, reply.qos.remote_exception};
  }

 protected:
  ~InlineDialect() = default;
};

}  // namespace wirecall::detail
