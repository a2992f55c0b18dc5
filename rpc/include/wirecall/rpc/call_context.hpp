#pragma once

#include <stop_token>

#include <wirecall/dds/detail/handle.hpp>
#include <wirecall/dds/sample_identity.hpp>
#include <wirecall/rtps/duration.hpp>

namespace wirecall {

namespace detail {
struct ServedCall;
}

/// What a handler can know of the call that it serves. It is a reference type that any thread may keep and
/// call.
class CallContext : public detail::Handle<detail::ServedCall> {
 public:
  explicit CallContext(std::nullptr_t) {}

  /// The request's. Its GUID is the same for all calls of one client and interface, and is not authenticated.
  dds::SampleIdentity identity() const;

  /// Until the caller gives up. Infinite for a feed, and where the caller does not say.
  Duration time_left() const;

  /// Whether there is no point in going on: the caller has cancelled, timed out or gone, or the service
  /// closes.
  bool is_cancelled() const;

  /// Is stopped at that moment. Its callbacks run on a thread of the protocol, and must not wait or close
  /// anything.
  std::stop_token stop_token() const;
};

/// The call whose operation, feed or `process_request` this thread is in. Elsewhere it throws
/// `dds::core::PreconditionNotMetError`.
CallContext this_call();

}  // namespace wirecall
