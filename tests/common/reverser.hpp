#pragma once

#include <atomic>

#include <wirecall/rpc.hpp>

#include "common/types.hpp"

namespace wirecall::test {

/// A service that answers with the request's data reversed.
template <class TReq = Blob, class TRep = Blob>
class Reverser : public dds::rpc::SimpleReplierListener<TReq, TRep> {
 public:
  explicit Reverser(dds::rpc::ReplierParams params) : replier{params.simple_replier_listener(this)} {}

  TRep process_request(const dds::Sample<TReq>& request, const dds::SampleIdentity& /*identity*/) final {
    ++handled;
    return {.data = reversed(request.data().data)};
  }

  std::atomic<std::size_t> handled = 0;
  dds::rpc::Replier<TReq, TRep> replier;
};

using BasicReverser = Reverser<BasicRequest, BasicReply>;

}  // namespace wirecall::test
