#pragma once

#include <map>
#include <memory>

#include <wirecall/discovery/detail/endpoint_data.hpp>
#include <wirecall/rtps/detail/router.hpp>

namespace wirecall::discovery {

/// One of our writers or readers, as discovery keeps it informed.
class LocalEndpoint {
 public:
  using Matches = std::map<rtps::Guid, std::shared_ptr<const EndpointData>>;

  virtual ~LocalEndpoint() = default;

  const Matches& matches() const { return matches_; }
  /// The endpoints on the same topic that do not match, each with its reason.
  const std::map<rtps::Guid, Mismatch>& mismatches() const { return mismatches_; }

 private:
  friend class EndpointTable;

  virtual void attach(const rtps::RemoteEndpoint& other) = 0;
  /// `may_return`: it did not say goodbye.
  virtual void detach(const rtps::Guid& other, bool may_return) = 0;
  /// After `other` was added to, changed in or removed from `matches()`.
  virtual void on_match_changed(const rtps::Guid& other) = 0;

  Matches matches_;
  std::map<rtps::Guid, Mismatch> mismatches_;
};

}  // namespace wirecall::discovery
