#pragma once

#include <atomic>
#include <list>

#include "entity_core.hpp"
#include "served_call.hpp"

namespace wirecall::detail {

/// The serving side of the call engine. It lets a request in only when its reply has a way back and sends
/// each reply that way alone (replier_core.cpp), and keeps track of the calls that handlers have
/// (replier_calls.cpp).
class ReplierCore : public EntityCore, protected Node::Timer {
 public:
  ReplierCore(const EntitySettings& settings, const ServiceTypes& types,
              const generated::Interface& interface);

  /// Returns the reply's identity, which is unknown if it was dropped.
  rtps::SampleIdentity send_reply(const void* reply, const rtps::SampleIdentity& request);
  void send_error(dds::rpc::RemoteExceptionCode_t code, const rtps::SampleIdentity& request);
  void log_failure(std::string_view what, std::string_view operation = {});

  // As the functions of serving.hpp.
  bool serve_next(void* request, dds::SampleInfo& info, const std::function<void(ServedCall&)>& handle);
  void answer(ServedCall& call, const void* reply, Answer kind);
  void park(ServedCall& call, Sequel sequel);
  /// Takes one step in a call that is answered later, if one is due.
  bool continue_next();

  /// From now on refuses what it can, and tells its callers. `on_progress` is called under the lock, every so
  /// often and on closing, until it returns true.
  void begin_drain(std::function<bool(bool is_closing)> on_progress = {});
  /// Whether nothing is left to serve or to deliver. It needs the lock.
  bool is_drained();

 protected:
  Admission admit(rtps::Change& change, Labels& labels) override;
  /// There may be something to serve that there was not. Under the lock.
  virtual void signal_work() { reader_->wake_listener(); }
  void stop_calls() override;
  void on_enabled() override;
  void on_timeout(rtps::Instant now) override;
  /// What it should announce, unless it is draining. It is asked at each timeout, under the lock.
  virtual discovery::ServiceNote::State review_state() { return discovery::ServiceNote::State::serving; }

 private:
  using Kind = rtps::CallNote::Kind;

  void on_match_changed(const rtps::Guid& other) override;
  void on_reader_answered(bool /*was_in_doubt*/) override { on_room(); }
  void on_participant_closed() override { drop_calls(); }
  void on_undecodable(const Labels& labels) override;
  void close_endpoints(Turn& turn) override;
  /// The part of a timeout that is not about calls.
  void review(rtps::Instant now);

  /// The reply reader that the request's identity or its writer has named, if either has.
  std::optional<rtps::Guid> named_reader(const discovery::EndpointData& writer,
                                         const rtps::SampleIdentity& request) const;
  void add_caller(const rtps::Guid& writer, const rtps::Guid& identity);
  bool is_full();
  /// Tells the caller that its request will not run. False if it cannot be told.
  bool refuse(const rtps::SampleIdentity& request, bool is_call, Kind why);

  /// Leaves the caller's reply readers in `readers_`.
  void route(const rtps::SampleIdentity& request);
  bool has_room(const rtps::Change& reply, const rtps::SampleIdentity& request);
  rtps::SampleIdentity send(rtps::Change reply, const rtps::SampleIdentity& request, std::uint32_t code);
  // These write to `readers_`.
  rtps::SampleIdentity write(rtps::Change reply, const rtps::SampleIdentity& request, std::uint32_t code,
                             rtps::Urgency urgency = rtps::Urgency::now);
  void write_control(rtps::CallNote note, const rtps::SampleIdentity& request);
  rtps::Change failed_reply(dds::rpc::RemoteExceptionCode_t code) const;

  std::optional<ReceivedSample> take_request_with_room();
  std::shared_ptr<ServedCall> begin(const ReceivedSample& request);
  template <class Action>
  void run_guarded(ServedCall& call, const Action& action);
  void fail(ServedCall& call, dds::rpc::RemoteExceptionCode_t code);
  /// Leaves the readers in `readers_`: none if the caller no longer waits.
  void route(const ServedCall& call);
  rtps::Urgency urgency_of(const ServedCall& call);
  void finish(ServedCall& call);
  bool may_send_result(ServedCall& call);
  void make_due(ServedCall& call);
  void abandon_call(ServedCall& call);
  void on_control(const rtps::Change& control);
  void on_caller_lost(const rtps::Guid& writer);
  void on_room();
  void drop_calls();
  Counters::Requests& counters() const { return node().context().counters.requests; }

  /// The GUID in a request's identity, which the caller chooses, and the writer that it came from.
  std::set<std::pair<rtps::Guid, rtps::Guid>> callers_;
  /// The same by writer, oldest first.
  std::map<rtps::Guid, std::vector<rtps::Guid>> identities_;
  std::vector<rtps::Guid> readers_;
  rtps::FaultCounts failures_;

  /// Another stack's requests may share an identity.
  recycled::multimap<rtps::SampleIdentity, std::shared_ptr<ServedCall>> running_;
  std::list<std::shared_ptr<ServedCall>> due_;
  /// Spares a server the lock.
  std::atomic<bool> has_due_ = false;
  /// A request or a feed was passed over because its caller has no room.
  bool awaits_room_ = false;
  bool is_draining_ = false;
  std::vector<std::function<bool(bool)>> drain_watchers_;
  bool is_closing_ = false;
  rtps::Instant seek_namesake_at_ = rtps::never;
};

}  // namespace wirecall::detail
