#pragma once

#include <exception>

#include <wirecall/dds/detail/node.hpp>
#include <wirecall/dds/detail/reader_history.hpp>
#include <wirecall/rpc/future.hpp>

namespace wirecall::detail {

/// The state behind a future. It is written under the participant's lock, and not again once it is known.
struct Outcome {
  explicit Outcome(std::shared_ptr<Node> participant) : node{std::move(participant)} {}

  template <class Error>
  void fail(const Error& cause) {
    if (is_known) return;
    error = std::make_exception_ptr(cause);
    is_known = true;
  }

  /// Keeps the participant's memory, but does not keep it open.
  std::shared_ptr<Node> node;
  bool is_known = false;
  std::exception_ptr error;
  ReceivedSample reply;

  /// Once a call's request is sent, its identity and the reader that it went to.
  rtps::SampleIdentity request;
  rtps::Guid request_reader;
};

}  // namespace wirecall::detail
