#pragma once

#include <wirecall/rtps/detail/context.hpp>
#include <wirecall/rtps/detail/link.hpp>

namespace wirecall::rtps {

/// Decides when each link sends. Endpoints only note what they have to say; nothing leaves before `flush`,
/// so all that one event caused shares its datagrams.
class Outbox {
 public:
  Outbox(const Context& context, DatagramSink& sink);

  std::shared_ptr<Link> link_to(const std::shared_ptr<Peer>& peer, const Locator& locator,
                                Link::Traffic traffic);

  /// Sends one sample outside any link, as SPDP does. An unknown `participant` means whoever listens there.
  void send_unreliably(const Locator& to, const GuidPrefix& participant, const Data& data,
                       Timestamp timestamp, unsigned interface = 0);
  std::vector<Outlet> outlets(const Locator& to) const { return sink_.outlets(to); }

  void flush(Instant now);
  /// Nothing more is about to follow: what waited for company leaves with the next flush.
  void release_held();

  /// No timer is due before this. It may be early until `handle_timeout`.
  Instant next_timeout() const { return next_timeout_; }
  void handle_timeout(Instant now);

 private:
  friend class Link;

  void mark_urgent(Link& link);
  void mark_timed(Link& link, Instant deadline);
  void mark_held(Link& link, Instant now);

  DatagramSink& sink_;
  MessageBuilder builder_;
  std::vector<std::shared_ptr<Link>> urgent_;
  std::vector<std::shared_ptr<Link>> timed_;
  std::vector<std::shared_ptr<Link>> held_;
  Instant next_timeout_ = never;
};

}  // namespace wirecall::rtps
