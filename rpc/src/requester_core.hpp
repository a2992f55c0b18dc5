#pragma once

#include <list>

#include "entity_core.hpp"
#include "number_ranges.hpp"
#include "outcome.hpp"
#include "service_table.hpp"

namespace wirecall::detail {

/// The calling side of the call engine. It queues a request until a service is ready, sends it to that
/// service alone, and sees to it that every future ends.
class RequesterCore final : public EntityCore, Node::Timer {
 public:
  /// Who is to have a request's replies.
  enum class Replies { history, future, nobody };

  struct Sent {
    rtps::SampleIdentity identity;
    /// For `Replies::future`.
    std::shared_ptr<Outcome> outcome;
  };

  RequesterCore(const EntitySettings& settings, const ServiceTypes& types,
                const generated::Interface& interface);

  /// Sends only to the service that `leader` would, so that all of a Basic client's interfaces reach one
  /// object.
  void follow(const std::shared_ptr<RequesterCore>& leader) { leader_ = leader; }

  Sent send(const void* value, Replies replies);

  /// An empty name unbinds.
  void bind(const std::string& instance_name);
  std::string bound_instance() const;
  std::vector<std::string> instances() const;

  /// Ends when there are `count` services, and each of `names` among them.
  std::shared_ptr<Outcome> await_services(std::size_t count, std::vector<std::string> names);
  [[noreturn]] void throw_no_service(Duration waited) const;

 private:
  struct Request {
    rtps::Change change;
    std::string instance_name;
    bool is_oneway = false;
  };

  using Queue = std::list<Request>;

  struct Call {
    std::shared_ptr<Outcome> outcome;
    rtps::Instant deadline;
    bool was_sent = false;
    /// The one service that has it, if only one has.
    std::optional<rtps::GuidPrefix> participant;
    std::optional<rtps::Guid> reply_writer;
  };

  struct ServiceWait {
    std::weak_ptr<Outcome> outcome;
    std::size_t count;
    std::vector<std::string> names;
  };

  void on_match_changed(const rtps::Guid& other) override;
  Admission admit(rtps::Change& change, Labels& labels) override;
  bool has_unwritten() const override;
  void on_timeout(rtps::Instant now) override;
  void close_endpoints(Turn& turn) override;

  Request make_request(const void* value) const;
  /// Returns the first service for the request and leaves all their readers in `readers_`. Null if there is
  /// none.
  const ServiceTable::Service* route(const Request& request);
  bool has_room(const Request& request);
  /// False if there is no service for it yet.
  bool try_write(Request& request);
  void enqueue(Request request);
  Queue::iterator displaced_by(const Request& request);
  /// `size` is that of its payload, which may have been moved out.
  Queue::iterator dequeue(Queue::iterator request, std::size_t size);
  void wake_by(rtps::Instant when);

  void write_queued();
  void end_service_waits();
  template <class Error>
  void fail_call(rtps::SequenceNumber request, const Error& error);
  void fail_calls_without_service();
  std::string explain_absence() const;

  std::weak_ptr<RequesterCore> leader_;
  ServiceTable services_;
  Queue queued_;
  std::size_t queued_bytes_ = 0;
  std::map<rtps::SequenceNumber, Call> calls_;
  /// The requests whose replies go to the history. Any other reply that no call awaits is late or unwanted.
  NumberRanges polled_;
  std::vector<ServiceWait> service_waits_;
  std::vector<rtps::Guid> readers_;
};

/// A ServiceProxy, and each of its companions, is only ever made with this kind of core.
inline RequesterCore& as_requester(EntityCore& core) { return static_cast<RequesterCore&>(core); }

}  // namespace wirecall::detail
