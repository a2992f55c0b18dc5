#pragma once

#include <wirecall/dds/detail/type_support_for.hpp>
#include <wirecall/dds/sample.hpp>

// The listeners of DDS-RPC 7.11.1.4.6 to 7.11.1.4.10. All of a participant's run on one thread, one at a
// time, and may call anything. A listener must outlive its entity, whose closing waits for it to return.
//
// So a listener cannot be answered by another listener of its own participant while it waits: a future's
// `get` and `wait` then throw `dds::core::PreconditionNotMetError`.
namespace dds::rpc {

template <wirecall::SampleType TReq, wirecall::SampleType TRep>
class Requester;
template <wirecall::SampleType TReq, wirecall::SampleType TRep>
class Replier;

class ListenerBase {
 public:
  virtual ~ListenerBase() = default;
};

template <class TReq, class TRep>
class SimpleReplierListener : public ListenerBase {
 public:
  /// Called for each request; what it returns is the reply. If it throws, the caller gets a
  /// `RemoteException`.
  virtual TRep process_request(const Sample<TReq>& request, const SampleIdentity& identity) = 0;
};

template <class TReq, class TRep>
class ReplierListener : public ListenerBase {
 public:
  /// Called when requests have arrived: one or several. `replier` can be copied to reply later, though such a
  /// copy does not keep it open.
  virtual void on_request_available(Replier<TReq, TRep>& replier) = 0;
};

template <class TRep>
class SimpleRequesterListener : public ListenerBase {
 public:
  /// Called for each reply that no future awaits.
  virtual void process_reply(const Sample<TRep>& reply, const SampleIdentity& related_identity) = 0;
};

template <class TReq, class TRep>
class RequesterListener : public ListenerBase {
 public:
  /// Called when replies that no future awaits have arrived: one or several.
  virtual void on_reply_available(Requester<TReq, TRep>& requester) = 0;
};

}  // namespace dds::rpc
