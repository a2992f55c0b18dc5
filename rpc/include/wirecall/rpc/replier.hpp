#pragma once

#include <wirecall/dds/data_reader.hpp>
#include <wirecall/dds/data_writer.hpp>
#include <wirecall/rpc/detail/service_types.hpp>
#include <wirecall/rpc/detail/serving.hpp>
#include <wirecall/rpc/detail/untyped.hpp>

namespace dds::rpc {

/// Receives requests and sends replies (DDS-RPC 7.11.1.4.5). See also `RPCEntity`.
///
/// A request is delivered once, and only when its reply can find the caller. One that is not a `TReq` is
/// answered with REMOTE_EX_INVALID_ARGUMENT and never seen.
template <wirecall::SampleType TReq, wirecall::SampleType TRep>
class Replier : public wirecall::detail::UntypedReplier {
 public:
  using RequestType = TReq;
  using ReplyType = TRep;
  using RequestDataReader = wirecall::DataReader<TReq>;
  using ReplyDataWriter = wirecall::DataWriter<TRep>;
  using LoanedSamplesType = LoanedSamples<TReq>;

  Replier() : Replier{ReplierParams{}} {}
  explicit Replier(const ReplierParams& params)
    requires(!wirecall::detail::Dynamic<TReq> && !wirecall::detail::Dynamic<TRep>)
      : UntypedReplier{params, wirecall::detail::service_types_for<TReq, TRep>, dispatch_for(params)} {}
  /// For `DynamicData` of those types.
  Replier(const wirecall::DynamicType& request_type, const wirecall::DynamicType& reply_type,
          const ReplierParams& params = {})
    requires(wirecall::detail::Dynamic<TReq> && wirecall::detail::Dynamic<TRep>)
      : UntypedReplier{params, *wirecall::detail::service_types_of(request_type, reply_type),
                       dispatch_for(params)} {}
  explicit Replier(std::nullptr_t) {}

  /// Sends to the caller of the request with that identity, and to no other; at any time, and as often as
  /// wanted. If the caller has gone, the reply is dropped and counted. Blocks only while that caller's
  /// history is full.
  void send_reply(const TRep& reply, const SampleIdentity& related_id) { send(&reply, related_id); }
  void send_reply(WriteSample<TRep>& reply, const SampleIdentity& related_id) {
    reply.identity(send(&reply.data(), related_id));
  }
  void send_reply(WriteSampleRef<TRep>& reply, const SampleIdentity& related_id) {
    reply.identity(send(&reply.data(), related_id));
  }

  // Waiting and then taking. Each returns false, or fewer samples than asked for, when the time is up.

  bool receive_request(SampleRef<TReq> request, Duration max_wait) {
    return inbox().one({take}, max_wait, request);
  }
  LoanedSamples<TReq> receive_requests(Duration max_wait) {
    return receive_requests(1, LENGTH_UNLIMITED, max_wait);
  }
  LoanedSamples<TReq> receive_requests(std::size_t min_count, std::size_t max_count, Duration max_wait) {
    return inbox().template receive<TReq>(min_count, max_count, max_wait);
  }

  // Waiting for requests that have not been read.

  bool wait_for_requests(Duration max_wait) { return wait_for_requests(1, max_wait); }
  bool wait_for_requests(std::size_t min_count, Duration max_wait) {
    return inbox().wait({unread}, min_count, max_wait);
  }

  // Taking what is there, oldest first.

  bool take_request(SampleRef<TReq> request) { return inbox().one({take}, {}, request); }
  LoanedSamples<TReq> take_requests(std::size_t max_count = LENGTH_UNLIMITED) {
    return inbox().template many<TReq>({take}, max_count);
  }

  // Reading leaves the requests where they are. `read_request` gives the oldest that has not been read.

  bool read_request(SampleRef<TReq> request) { return inbox().one({unread}, {}, request); }
  LoanedSamples<TReq> read_requests(std::size_t max_count = LENGTH_UNLIMITED) {
    return inbox().template many<TReq>({read}, max_count);
  }

  /// As `DataReader::receive_nondata_samples`: the last caller's leaving is such a sample.
  bool receive_nondata_samples(bool enable) { return inbox().receive_nondata_samples(enable); }

  /// For QoS and matches. Null while the replier is not enabled, and closed with it.
  RequestDataReader get_request_datareader() const { return wirecall::detail::reader_as<TReq>(core()); }
  ReplyDataWriter get_reply_datawriter() const { return wirecall::detail::writer_as<TRep>(core()); }

 private:
  using Access = wirecall::detail::Access;
  using Inbox = wirecall::detail::Inbox;
  static constexpr auto take = Inbox::Access::take;
  static constexpr auto read = Inbox::Access::read;
  static constexpr auto unread = Inbox::Access::read_unread;

  Inbox inbox() const { return Inbox{core()}; }

  /// Answers the oldest request, if there is one.
  bool serve(SimpleReplierListener<TReq, TRep>& listener) {
    wirecall::detail::Local<Sample<TReq>> request;
    return serve_next(core(), &request->data(), request->info(), [&](wirecall::detail::ServedCall& call) {
      const auto process = [&] { return listener.process_request(*request, request->identity()); };
      wirecall::detail::Local<TRep> reply{wirecall::detail::result_of, process};
      answer(call, &*reply, wirecall::detail::Answer::whole);
    });
  }

  static wirecall::detail::Dispatch dispatch_for(const ReplierParams& params) {
    using wirecall::detail::EntityPointer;
    using wirecall::detail::listener_as;
    if (auto* listener = listener_as<SimpleReplierListener<TReq, TRep>>(params.simple_replier_listener())) {
      return [listener](EntityPointer entity) {
        return Access::handle<Replier>(std::move(entity)).serve(*listener);
      };
    }
    if (auto* listener = listener_as<ReplierListener<TReq, TRep>>(params.replier_listener())) {
      return [listener](EntityPointer entity) {
        auto replier = Access::handle<Replier>(std::move(entity));
        listener->on_request_available(replier);
        return false;
      };
    }
    return {};
  }
};

}  // namespace dds::rpc
