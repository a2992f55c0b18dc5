#pragma once

#include <wirecall/rtps/detail/message_parser.hpp>
#include <wirecall/rtps/detail/outbox.hpp>

namespace wirecall::rtps {

/// The one place where datagrams enter the protocol: it hands each submessage to the proxy it is for.
class Router {
 public:
  /// SPDP data comes from participants that are not peers yet, so it has no proxy.
  class AnnouncementListener {
   public:
    virtual void on_announcement(const Envelope& envelope, const Data& data, const Locator& source,
                                 Instant now) = 0;

   protected:
    ~AnnouncementListener() = default;
  };

  Router(Context& context, DatagramSink& sink) : context_{context}, outbox_{context, sink} {}

  Context& context() const { return context_; }
  Outbox& outbox() { return outbox_; }

  void listen(AnnouncementListener& listener) { announcements_ = &listener; }

  std::shared_ptr<Peer> add_peer(const GuidPrefix& prefix, VendorId vendor, Instant now);
  void remove_peer(const GuidPrefix& prefix) { peers_.erase(prefix); }

  Quirks quirks_of(const GuidPrefix& prefix) const;
  Instant last_heard(const GuidPrefix& prefix) const;

  void receive(Bytes datagram, const Locator& source, Instant now);

 private:
  Context& context_;
  Outbox outbox_;
  std::map<GuidPrefix, std::shared_ptr<Peer>> peers_;
  AnnouncementListener* announcements_ = nullptr;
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
