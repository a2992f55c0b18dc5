#pragma once

#include "entity_core.hpp"

namespace wirecall::detail {

/// The serving side of the call engine. It lets a request in only when its reply has a way back, and sends
/// each reply that way alone.
class ReplierCore : public EntityCore {
 public:
  ReplierCore(const EntitySettings& settings, const ServiceTypes& types,
              const generated::Interface& interface);

  /// Returns the reply's identity, which is unknown if it was dropped.
  rtps::SampleIdentity send_reply(const void* reply, const rtps::SampleIdentity& request);
  void send_error(dds::rpc::RemoteExceptionCode_t code, const rtps::SampleIdentity& request);
  void log_failure(std::string_view what);

 protected:
  Admission admit(rtps::Change& change, Labels& labels) override;

 private:
  void on_match_changed(const rtps::Guid& other) override;
  void on_undecodable(const Labels& labels) override;
  void close_endpoints(Turn& turn) override;

  /// The reply reader that the request's identity or its writer has named, if either has.
  std::optional<rtps::Guid> named_reader(const discovery::EndpointData& writer,
                                         const rtps::SampleIdentity& request) const;
  void add_caller(const rtps::Guid& writer, const rtps::Guid& identity);

  /// Leaves the caller's reply readers in `readers_`.
  void route(const rtps::SampleIdentity& request);
  bool has_room(const rtps::Change& reply, const rtps::SampleIdentity& request);
  rtps::SampleIdentity send(rtps::Change reply, const rtps::SampleIdentity& request, std::uint32_t code);
  rtps::SampleIdentity write(rtps::Change reply, const rtps::SampleIdentity& request, std::uint32_t code);
  rtps::Change failed_reply(dds::rpc::RemoteExceptionCode_t code) const;

  /// The GUID in a request's identity, which the caller chooses, and the writer that it came from.
  std::set<std::pair<rtps::Guid, rtps::Guid>> callers_;
  /// The same by writer, oldest first.
  std::map<rtps::Guid, std::vector<rtps::Guid>> identities_;
  std::vector<rtps::Guid> readers_;
  std::uint64_t failures_ = 0;
};

}  // namespace wirecall::detail
