#pragma once

#include <wirecall/dds/sample.hpp>
#include <wirecall/rpc/detail/outcome.hpp>

// The parts of running a handler that do not depend on its types.
namespace wirecall::detail {

class EntityCore;
struct ServedCall;

/// Decodes the next request that can be served and runs `handle`, which answers it now or later. What that
/// throws goes to the caller as a code. Returns whether there was one.
bool serve_next(EntityCore& replier, void* request, dds::SampleInfo& info,
                const std::function<void(ServedCall&)>& handle);

/// For the log. The name must be a constant.
void name_operation(ServedCall& call, std::string_view name);

enum class Answer {
  /// The reply ends the call.
  whole,
  /// The same, and it counts as failed.
  failure,
  /// The reply is one result of a feed.
  result,
  /// The feed has ended, and the reply means nothing.
  end,
  /// There is nothing to send yet.
  later,
};

/// Never waits: a call is begun, and a feed asked for more, only while its caller has room.
void answer(ServedCall& call, const void* reply, Answer kind);

/// What is left of a call whose operation has returned a future or a feed.
struct Sequel {
  /// The operation may refer to them for as long as it goes on.
  std::shared_ptr<void> arguments;
  std::shared_ptr<Outcome> source;
  /// Is run by a serving thread whenever the source is ready, until it has ended the call.
  std::function<void(ServedCall&, Outcome&)> step;
};

void answer_later(ServedCall& call, Sequel sequel);

/// Throws unless the caller can take a feed.
void require_feed(const ServedCall& call);

}  // namespace wirecall::detail
