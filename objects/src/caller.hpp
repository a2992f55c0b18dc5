#pragma once

#include <map>

#include <wirecall/rpc/detail/untyped.hpp>

#include "exceptions.hpp"

namespace wirecall::detail {

/// A requester for all calls by name to one service. It matches whatever types the service has, and each call
/// is checked against those before it leaves.
class Caller final : UntypedRequester {
 public:
  Caller(const dds::rpc::RequesterParams& params, std::shared_ptr<const Exceptions> exceptions);

  /// Any thread may call it.
  std::shared_ptr<Outcome> start(std::string_view method, const Signature& signature,
                                 const WriteValues& write, const CallOptions& options);

 private:
  std::shared_ptr<const CallSettings::Vet> vet_for(std::string_view method, const Signature& signature);

  std::shared_ptr<const Exceptions> exceptions_;
  std::mutex mutex_;
  std::map<std::pair<const Signature*, std::string>, std::shared_ptr<const CallSettings::Vet>> vets_;
};

}  // namespace wirecall::detail
