#pragma once

#include <wirecall/rtps/detail/writer_proxy.hpp>

namespace wirecall::rtps {

/// A stateful reader (RTPS 8.4.10.3). It keeps no history: its owner takes each change or refuses it.
class Reader {
 public:
  class Listener {
   public:
    /// Called for each writer's changes in order; may move from `change`. Returning false leaves it
    /// unacknowledged and holds that writer back until `resume`.
    virtual bool on_change(Change& change) = 0;
    virtual void on_writer_proven(const Guid& /*writer*/) {}

   protected:
    ~Listener() = default;
  };

  /// With its moment of `creation`, a volatile reader passes over the older samples that a writer offers it.
  Reader(Router& router, EntityId id, Listener& listener, std::optional<Moment> creation = {});
  ~Reader();

  const Guid& guid() const { return guid_; }

  void match(const RemoteEndpoint& writer);
  void unmatch(const Guid& writer);
  /// Notes how far the writer had got. It may be alive and may send the same samples if it is found again.
  void remember(const Guid& writer);
  bool is_proven(const Guid& writer) const;

  /// Offers refused changes again.
  void resume();

  /// Sends at the next flush the acknowledgements that were waiting for company.
  void acknowledge_now();

 private:
  friend class WriterProxy;

  Router& router_;
  Guid guid_;
  Listener& listener_;
  std::optional<Moment> creation_;
  std::vector<SampleIdentity> lost_writers_;
  /// In the order in which they were refused, so that no writer starves the others.
  std::vector<Guid> blocked_;
  std::map<Guid, WriterProxy> writers_;
};

}  // namespace wirecall::rtps
