#pragma once

#include <list>

#include <wirecall/rpc/detail/outcome.hpp>
#include <wirecall/rpc/entity.hpp>

#include "fate.hpp"
#include "service_table.hpp"

namespace wirecall::detail {

class RequesterCore;
class Dialect;
struct Call;

/// An outcome that a participant decides. Waiting for it reads the participant's socket. It is written under
/// the participant's lock, and not again once it is both known and watched.
struct NodeOutcome : Outcome {
  explicit NodeOutcome(std::shared_ptr<Node> participant) : node{std::move(participant)} {}

  bool await(Duration max_wait) override;
  void then(std::function<void()> next) override;
  void cancel() override;

  // These need the lock.
  virtual bool is_ready() const { return is_known; }
  void announce();
  void end(const std::exception_ptr& failure = nullptr);

  /// Keeps the participant's memory, but does not keep it open.
  std::shared_ptr<Node> node;
  bool is_known = false;
  /// The application has waited for it, or has asked to be told of it.
  bool is_watched = false;
  std::exception_ptr error;
  std::function<void()> continuation;
};

/// A request on its way to the writer.
struct Request {
  rtps::Change change;
  std::string instance_name;
  bool is_oneway = false;
  Call* call = nullptr;
};

using RequestQueue = std::list<Request>;

/// A request whose caller awaits its answer, from when it is made until it ends.
struct Call final : NodeOutcome {
  /// Where the request has been sent.
  struct Attempt {
    rtps::Guid request_reader;
    std::optional<rtps::Guid> reply_writer;
    /// Shared, so that it outlives the service and costs a call no allocation.
    std::shared_ptr<const discovery::EndpointData> service;
    const Dialect* dialect = nullptr;
    bool takes_control = false;
    /// It went to other readers too.
    bool is_shared = false;
  };

  /// The counts wrap around.
  struct Feed {
    std::list<ReceivedSample> results;
    std::uint32_t received = 0;
    std::uint32_t taken = 0;
    std::uint32_t granted = 0;
  };

  using NodeOutcome::NodeOutcome;

  bool await(Duration max_wait) override;
  void cancel() override;
  bool is_ready() const override { return is_known || (feed && !feed->results.empty()); }
  /// `latest`, unless an earlier attempt may have run.
  Fate fate(Fate latest) const { return was_tried ? Fate::may_have_run : latest; }

  /// Null unless the call is pending.
  RequesterCore* requester = nullptr;
  SharedSupport reply_type;
  Duration timeout;
  std::string instance_name;
  std::optional<rtps::Guid> target;
  bool is_idempotent = false;
  std::shared_ptr<const CallSettings::Vet> vet;
  /// Its destructor may wait for a thread that wants the lock.
  std::shared_ptr<void> stop_callback;

  /// It changes with each attempt, so that an earlier one's answer is not taken.
  rtps::SampleIdentity identity;
  rtps::Instant due = rtps::never;
  /// A pending call is either queued or attempted.
  std::optional<RequestQueue::iterator> queued;
  std::optional<Attempt> attempt;
  /// What was sent, to send it again.
  rtps::SharedChange request;
  bool was_tried = false;
  std::vector<rtps::Guid> refused_by;

  std::optional<Feed> feed;
  /// For a feed, the result that is being read, which only its reader touches.
  ReceivedSample reply;
};

}  // namespace wirecall::detail
