#pragma once

#include <stop_token>

#include <wirecall/dds/detail/node.hpp>
#include <wirecall/rpc/detail/serving.hpp>

namespace wirecall::detail {

class ReplierCore;
class ServerCore;

/// A request that a handler has been given, until it is answered. It is kept under the participant's lock.
struct ServedCall : std::enable_shared_from_this<ServedCall> {
  /// The counts wrap around.
  struct Feed {
    std::uint32_t granted;
    std::uint32_t sent = 0;
  };

  /// Tells the handler that there is no point in going on.
  void stop();

  /// Keeps the participant's memory, but does not keep it open.
  std::shared_ptr<Node> node;
  /// Outlives every handler and step that runs for this call, but not the call.
  ReplierCore* replier = nullptr;
  rtps::SampleIdentity identity;
  rtps::Instant deadline = rtps::never;
  rtps::Instant begun;
  /// Empty for a plain request.
  std::string_view operation;
  /// If the caller can take one.
  std::optional<Feed> feed;

  /// It is answered, or its replier has closed.
  bool is_over = false;
  /// Whether its caller may still take an answer.
  bool is_wanted = true;
  bool is_stopped = false;
  /// Made when it is asked for.
  std::stop_source stop_source{std::nostopstate};

  /// Empty while a thread runs it. It holds the application's objects, so it is never destroyed under the
  /// lock.
  std::optional<Sequel> sequel;
  bool is_source_ready = false;
  bool is_due = false;
  bool awaits_room = false;
};

/// Makes a call `this_call` for as long as it exists.
class CurrentCall {
 public:
  explicit CurrentCall(ServedCall& call);
  CurrentCall(const CurrentCall&) = delete;
  CurrentCall& operator=(const CurrentCall&) = delete;
  ~CurrentCall();

  /// Null outside a handler.
  static ServedCall* get();

 private:
  ServedCall* outer_;
};

/// The server whose operation this thread is in, if no other thread runs that server.
const ServerCore* server_held_up_by_this_thread();

/// Throws in a handler, whose own call a drain could wait for.
void refuse_drain_in_handler();

}  // namespace wirecall::detail
