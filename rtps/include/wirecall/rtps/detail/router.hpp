#pragma once

#include <wirecall/rtps/detail/message_parser.hpp>
#include <wirecall/rtps/detail/outbox.hpp>

namespace wirecall::rtps {

/// The one place where datagrams enter the protocol: it hands each submessage to the proxy it is for.
class Router {
 public:
  /// What the protocol needs of discovery.
  class Listener {
   public:
    /// SPDP data comes from participants that are not peers yet, so it has no proxy.
    virtual void on_announcement(const Envelope& envelope, const Data& data, const Locator& source,
                                 Instant now) = 0;
    /// Has the peer write something, so that we can read its clock. False if there is no way to.
    virtual bool ask_for_timestamp(const GuidPrefix& peer) = 0;
    /// The counts of our endpoint have started again, so the peer must be made to match it anew. This is
    /// called while datagrams are being built, so it must not write.
    virtual void on_counts_restarted(const GuidPrefix& peer, EntityId endpoint, Instant now) = 0;

   protected:
    ~Listener() = default;
  };

  Router(Context& context, DatagramSink& sink) : context_{context}, outbox_{context, sink} {}

  Context& context() const { return context_; }
  Outbox& outbox() { return outbox_; }

  void listen(Listener& listener) { listener_ = &listener; }

  std::shared_ptr<Peer> add_peer(const GuidPrefix& prefix, VendorId vendor, Instant now);
  /// `may_return`: it did not say goodbye.
  void remove_peer(const GuidPrefix& prefix, bool may_return);

  Quirks quirks_of(const GuidPrefix& prefix) const;
  /// Null if it is not a peer.
  const Peer* find_peer(const GuidPrefix& prefix) const;
  Instant last_heard(const GuidPrefix& prefix) const;
  /// Those to one participant, or to all.
  std::vector<Counters::Path> paths(const std::optional<GuidPrefix>& only_to = {}) const;

  /// For a peer that cannot follow counts around their end.
  void restart_counts(Peer& peer, EntityId endpoint, Instant now);
  /// The endpoint has been deleted.
  void forget_counts(EntityId endpoint);
  void read_clock(Peer& peer, Instant now);

  void receive(Bytes datagram, const Locator& source, Instant now);

 private:
  Context& context_;
  Outbox outbox_;
  std::map<GuidPrefix, std::shared_ptr<Peer>> peers_;
  /// The peers that we lost last, with the highest counts that they were sent. One that returns may never
  /// have lost us.
  std::vector<std::pair<GuidPrefix, CountOrigins>> lost_peers_;
  Listener* listener_ = nullptr;
};

/// An endpoint of a peer, as much as the protocol needs to know of it.
struct RemoteEndpoint {
  std::shared_ptr<Peer> peer;
  EntityId entity = EntityId::unknown;
  Locator locator;
  /// What the reader of the pair asks for.
  bool reliable = true;
  bool durable = false;

  Guid guid() const { return {peer->prefix, entity}; }
  Link::Traffic traffic() const { return is_builtin(entity) ? Link::Traffic::builtin : Link::Traffic::user; }
};

}  // namespace wirecall::rtps
