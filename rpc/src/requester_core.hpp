#pragma once

#include "call.hpp"
#include "entity_core.hpp"
#include "number_ranges.hpp"

namespace wirecall::detail {

/// The calling side of the call engine. It queues a request until a service is ready and sends it to that
/// service alone (requester_core.cpp), and sees to it that every call ends (requester_calls.cpp).
class RequesterCore final : public EntityCore, Node::Timer {
 public:
  /// Who is to have the replies to a request that is no call.
  enum class Replies { history, nobody };

  RequesterCore(const EntitySettings& settings, const ServiceTypes& types,
                const generated::Interface& interface);

  /// Sends only to the services that `leader` has, so that all of a Basic client's interfaces reach one
  /// object.
  void follow(const std::shared_ptr<RequesterCore>& leader) { leader_ = leader; }

  rtps::SampleIdentity send(const void* value, Replies replies);
  std::shared_ptr<Call> call(const void* value, const CallSettings& settings);

  /// An empty name unbinds.
  void bind(const std::string& instance_name);
  std::string bound_instance() const;
  std::vector<ServiceTable::Service> services() const;

  /// Ends when there are `count` services, and each of `names` among them.
  std::shared_ptr<NodeOutcome> await_services(std::size_t count, std::vector<std::string> names);
  [[noreturn]] void throw_no_service(Duration waited) const;

  // These need the lock, and a call that is pending.
  void cancel(Call& call);
  void on_result_taken(Call& call);

 private:
  using Service = ServiceTable::Service;

  struct ServiceWait {
    std::weak_ptr<NodeOutcome> outcome;
    std::size_t count;
    std::vector<std::string> names;
  };

  void on_match_changed(const rtps::Guid& other) override;
  void on_losing_reader(const rtps::Guid& reader) override;
  void on_reader_answered(bool was_in_doubt) override;
  void on_participant_closed() override { end_everything("the participant"); }
  Admission admit(rtps::Change& change, Labels& labels) override;
  bool has_unwritten() const override;
  void on_timeout(rtps::Instant now) override;
  void stop_calls() override;
  void close_endpoints(Turn& turn) override;

  Request make_request(const void* value) const;
  /// Waits for room, and gives the request its identity.
  void accept(Turn& turn, Request& request, Duration timeout);
  /// The best of the services that may have the request, even if it is in doubt. Null if there is none.
  Service* choose(const std::string& instance_name, const Call* call);
  bool is_in_doubt(const Service& service) const;
  /// Returns the first service for the request and leaves all their readers in `readers_`. Null if it must
  /// wait.
  Service* route(const Request& request);
  bool has_room(const Request& request);
  void dispatch(Request request);
  /// Ends the call if it does not.
  bool passes_vet(Call& call, const Service& service);
  /// False if there is no service for it yet.
  bool try_write(Request& request);
  void enqueue(Request request);
  RequestQueue::iterator displaced_by(const Request& request);
  /// `size` is that of its payload, which may have been moved out.
  RequestQueue::iterator dequeue(RequestQueue::iterator request, std::size_t size);
  void write_queued();
  void drop_expired_requests(rtps::Instant now);
  void end_service_waits();
  std::string explain_absence() const;
  std::string explain_waiting(const std::string& instance_name, const Call* call);

  void set_due(Call& call, rtps::Instant when);
  void renumber(Request& request);
  void leave_service(Call& call);
  /// Takes back what can be taken back of the request, and returns how far it had got.
  Fate recall(Call& call);
  void send_control(const Call& call, rtps::CallNote note);
  static bool may_repeat(const Call& call);
  /// The request of a call that has been with a service, which it then no longer is.
  Request take_back(Call& call);
  void move_on(Call& call);
  /// Queues again a call whose request has not reached the service that is gone.
  void await_successor(Call& call);
  void finish(Call& call, std::uint64_t& counter, const std::exception_ptr& error = nullptr);
  void time_out(Call& call);
  void break_off(Call& call, Fate fate, std::string_view why);
  void on_answer(Call& call, rtps::Change& change, const Labels& labels);
  void on_refusal(Call& call, bool is_leaving);
  void on_services_lost();
  void review_soon(bool is_busy);
  /// The service, and the instance that has the call, as messages name them.
  std::string name_for(const Call& call) const;
  void review_services();
  /// A copy, since ending a call changes the table.
  std::vector<std::shared_ptr<Call>> pending_calls() const;
  void end_calls(const std::string& what_closed);
  void end_everything(const std::string& what_closed);
  Counters::Calls& counters() const { return node().context().counters.calls; }

  std::weak_ptr<RequesterCore> leader_;
  ServiceTable services_;
  std::uint64_t requests_written_ = 0;
  RequestQueue queued_;
  std::size_t queued_bytes_ = 0;
  /// A service that was lost and is found again may take the numbers up to this one for past.
  rtps::SequenceNumber passed_at_lost_services_;
  /// No queued request that is no call expires before this.
  rtps::Instant next_expiry_ = rtps::never;
  recycled::map<rtps::SequenceNumber, std::shared_ptr<Call>> calls_;
  recycled::set<std::pair<rtps::Instant, rtps::SequenceNumber>> deadlines_;
  rtps::Instant next_review_ = rtps::never;
  /// How often closing has ended the calls. The room that this makes is not for those who waited for it.
  std::uint64_t stops_ = 0;
  /// While only one call has been made: that call, and when it was made.
  std::weak_ptr<Call> only_call_;
  rtps::Instant first_called_at_ = rtps::never;
  /// The requests whose replies go to the history. Any other reply that no call awaits is late or unwanted.
  NumberRanges polled_;
  bool has_had_unlabelled_reply_ = false;
  std::vector<ServiceWait> service_waits_;
  std::vector<rtps::Guid> readers_;
};

/// A ServiceProxy, and each of its companions, is only ever made with this kind of core.
inline RequesterCore& as_requester(EntityCore& core) { return static_cast<RequesterCore&>(core); }

}  // namespace wirecall::detail
