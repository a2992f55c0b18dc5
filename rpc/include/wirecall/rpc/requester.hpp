#pragma once

#include <wirecall/dds/data_reader.hpp>
#include <wirecall/dds/data_writer.hpp>
#include <wirecall/rpc/detail/service_types.hpp>
#include <wirecall/rpc/detail/untyped.hpp>

namespace dds::rpc {

/// Sends requests and receives their replies, and no one else's (DDS-RPC 7.11.1.4.3). See also
/// `ServiceProxy`.
///
/// A request made while there is no service is queued until there is one or its time-out has passed. Sending
/// blocks only while a history is full, and throws `dds::core::TimeoutError` after `max_blocking_time`.
///
/// A reply that reports a remote exception is thrown by futures and by the functions that fill one sample. In
/// `LoanedSamples` and for listeners it is a sample without data, whose info has the code.
template <wirecall::SampleType TReq, wirecall::SampleType TRep>
class Requester : public wirecall::detail::UntypedRequester {
 public:
  using RequestType = TReq;
  using ReplyType = TRep;
  using RequestDataWriter = wirecall::DataWriter<TReq>;
  using ReplyDataReader = wirecall::DataReader<TRep>;
  using LoanedSamplesType = LoanedSamples<TRep>;

  Requester() : Requester{RequesterParams{}} {}
  explicit Requester(const RequesterParams& params)
    requires(!wirecall::detail::Dynamic<TReq> && !wirecall::detail::Dynamic<TRep>)
      : UntypedRequester{params, wirecall::detail::service_types_for<TReq, TRep>, dispatch_for(params)} {}
  /// For `DynamicData` of those types.
  Requester(const wirecall::DynamicType& request_type, const wirecall::DynamicType& reply_type,
            const RequesterParams& params = {})
    requires(wirecall::detail::Dynamic<TReq> && wirecall::detail::Dynamic<TRep>)
      : UntypedRequester{params, *wirecall::detail::service_types_of(request_type, reply_type),
                         dispatch_for(params)} {}
  explicit Requester(std::nullptr_t) {}

  /// Any number of replies may follow. They wait, like all that no future awaits, to be taken.
  SampleIdentity send_request(const TReq& request) { return send(&request); }
  void send_request(WriteSample<TReq>& request) { request.identity(send(&request.data())); }
  void send_request(WriteSampleRef<TReq>& request) { request.identity(send(&request.data())); }

  /// The future ends in the first reply, or by the time-out in an error that says why there is none.
  future<Sample<TRep>> send_request_async(const TReq& request, const wirecall::CallOptions& options = {}) {
    return {call(&request, options), &extract};
  }

  /// Delivered as reliably as any other. A reply to it is discarded.
  void send_request_oneway(const TReq& request) { send_oneway(&request); }

  // Waiting and then taking. Each returns false, or fewer samples than asked for, when the time is up.

  bool receive_reply(SampleRef<TRep> reply, Duration max_wait) {
    return inbox().one({take}, max_wait, reply);
  }
  bool receive_reply(SampleRef<TRep> reply, const SampleIdentity& related_id, Duration max_wait) {
    return inbox().one({take, related_id}, max_wait, reply);
  }
  /// Waits for the time-out of the params.
  bool receive_reply(SampleRef<TRep> reply, const SampleIdentity& related_id) {
    return receive_reply(reply, related_id, timeout());
  }
  LoanedSamples<TRep> receive_replies(Duration max_wait) {
    return receive_replies(1, LENGTH_UNLIMITED, max_wait);
  }
  LoanedSamples<TRep> receive_replies(std::size_t min_count, std::size_t max_count, Duration max_wait) {
    return inbox().template receive<TRep>(min_count, max_count, max_wait);
  }

  // Waiting for replies that have not been read.

  bool wait_for_replies(Duration max_wait) { return wait_for_replies(1, max_wait); }
  bool wait_for_replies(std::size_t min_count, Duration max_wait) {
    return inbox().wait({unread}, min_count, max_wait);
  }
  bool wait_for_replies(std::size_t min_count, Duration max_wait, const SampleIdentity& related_id) {
    return inbox().wait({unread, related_id}, min_count, max_wait);
  }

  // Taking what is there, oldest first.

  bool take_reply(SampleRef<TRep> reply) { return inbox().one({take}, {}, reply); }
  bool take_reply(SampleRef<TRep> reply, const SampleIdentity& related_id) {
    return inbox().one({take, related_id}, {}, reply);
  }
  LoanedSamples<TRep> take_replies(std::size_t max_count = LENGTH_UNLIMITED) {
    return inbox().template many<TRep>({take}, max_count);
  }
  LoanedSamples<TRep> take_replies(const SampleIdentity& related_id) {
    return take_replies(LENGTH_UNLIMITED, related_id);
  }
  LoanedSamples<TRep> take_replies(std::size_t max_count, const SampleIdentity& related_id) {
    return inbox().template many<TRep>({take, related_id}, max_count);
  }

  // Reading leaves the replies where they are. `read_reply` gives the oldest that has not been read.

  bool read_reply(SampleRef<TRep> reply) { return inbox().one({unread}, {}, reply); }
  bool read_reply(SampleRef<TRep> reply, const SampleIdentity& related_id) {
    return inbox().one({unread, related_id}, {}, reply);
  }
  LoanedSamples<TRep> read_replies(std::size_t max_count = LENGTH_UNLIMITED) {
    return inbox().template many<TRep>({read}, max_count);
  }
  LoanedSamples<TRep> read_replies(const SampleIdentity& related_id) {
    return read_replies(LENGTH_UNLIMITED, related_id);
  }
  LoanedSamples<TRep> read_replies(std::size_t max_count, const SampleIdentity& related_id) {
    return inbox().template many<TRep>({read, related_id}, max_count);
  }

  /// As `DataReader::receive_nondata_samples`: the last service's leaving is such a sample.
  bool receive_nondata_samples(bool enable) { return inbox().receive_nondata_samples(enable); }

  /// For QoS and matches. Null while the requester is not enabled, and closed with it.
  RequestDataWriter get_request_datawriter() const { return wirecall::detail::writer_as<TReq>(core()); }
  ReplyDataReader get_reply_datareader() const { return wirecall::detail::reader_as<TRep>(core()); }

 private:
  using Access = wirecall::detail::Access;
  using Inbox = wirecall::detail::Inbox;
  static constexpr auto take = Inbox::Access::take;
  static constexpr auto read = Inbox::Access::read;
  static constexpr auto unread = Inbox::Access::read_unread;

  Inbox inbox() const { return Inbox{core()}; }

  static Sample<TRep> extract(wirecall::detail::Outcome& outcome) {
    Sample<TRep> reply;  // the compiler builds it in the caller's memory, so it may be large
    extract_reply(outcome, &reply.data(), reply.info());
    return reply;
  }

  static wirecall::detail::Dispatch dispatch_for(const RequesterParams& params) {
    using wirecall::detail::EntityPointer;
    using wirecall::detail::listener_as;
    if (auto* listener = listener_as<SimpleRequesterListener<TRep>>(params.simple_requester_listener())) {
      return [listener](const EntityPointer& entity) {
        wirecall::detail::Local<Sample<TRep>> reply;
        wirecall::detail::Selection oldest;
        if (!Inbox{*entity}.fetch(oldest, {}, &reply->data(), reply->info())) return false;
        listener->process_reply(*reply, reply->related_identity());
        return true;
      };
    }
    if (auto* listener = listener_as<RequesterListener<TReq, TRep>>(params.requester_listener())) {
      return [listener](EntityPointer entity) {
        auto requester = Access::handle<Requester>(std::move(entity));
        listener->on_reply_available(requester);
        return false;
      };
    }
    return {};
  }
};

}  // namespace dds::rpc
