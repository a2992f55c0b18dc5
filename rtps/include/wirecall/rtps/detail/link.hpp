#pragma once

#include <wirecall/rtps/detail/bundling.hpp>
#include <wirecall/rtps/detail/congestion_control.hpp>
#include <wirecall/rtps/detail/message_builder.hpp>
#include <wirecall/rtps/detail/peer.hpp>

namespace wirecall::rtps {

class Outbox;

/// Everything bound for one locator of one peer. Its writers' data and its readers' acknowledgements leave
/// together, which is what makes a call two datagrams. It knows only the proxies that have something to do,
/// so idle ones cost nothing.
class Link : public std::enable_shared_from_this<Link> {
 public:
  /// Fast DDS drops the rest of a datagram at an endpoint it does not have on that port, so built-in and user
  /// traffic never share a link.
  enum class Traffic { builtin, user };

  Link(Outbox& outbox, std::shared_ptr<Peer> peer, const Locator& locator, Traffic traffic,
       std::size_t max_datagram_size);

  Peer& peer() const { return *peer_; }
  const Locator& locator() const { return locator_; }
  Traffic traffic() const { return traffic_; }

  std::size_t datagram_size() const { return max_datagram_size_; }
  /// All writers on the link share it.
  CongestionControl& control() { return control_; }
  const CongestionControl& control() const { return control_; }

  // For a proxy in its turn. If the answer is no, the link has another turn when that may have changed.
  bool may_send_reliably(MessageBuilder& out, Instant now);
  bool has_room_in_socket(MessageBuilder& out, Load load, Instant now);
  void note_sent(std::size_t bytes) {
    if (socket_room_) *socket_room_ -= std::min(*socket_room_, bytes);
  }

  /// Whether the counts are near an end that the peer cannot follow them around. Those of discovery rise too
  /// slowly to get there.
  bool must_restart(const Counts& counts) const {
    return peer_->quirks.compares_counts_plainly && traffic_ == Traffic::user && counts.is_nearly_spent();
  }

  /// The proxy has something to send at the next flush.
  void send_now(ReaderProxy& proxy);
  void send_now(WriterProxy& proxy);
  /// The same, but it can wait for the next datagram or `Outbox::release_held`.
  void send_soon(ReaderProxy& proxy, Instant now);
  /// The proxy has something to send with the next datagram, or at `deadline`.
  void send_by(WriterProxy& proxy, Instant deadline);

  /// Whether no other writer waits for the window, or for anything else.
  bool has_only_work_of(const ReaderProxy& proxy) const {
    return readers_.size() == 1 && readers_[0] == &proxy;
  }

  void forget(ReaderProxy& proxy);
  void forget(WriterProxy& proxy);

  /// Of reliable samples and fragments.
  struct {
    std::uint64_t sent = 0;
    std::uint64_t lost = 0;
  } totals;
  /// When any of the peer's readers last said what it has.
  Instant reported_at = at_once;
  Bundling bundling;

 private:
  friend class Outbox;
  friend struct Peer;

  void transmit(MessageBuilder& out, Instant now);
  void send_data(MessageBuilder& out, Instant now);

  Outbox& outbox_;
  std::shared_ptr<Peer> peer_;
  Locator locator_;
  Traffic traffic_;
  std::size_t max_datagram_size_;
  CongestionControl control_;
  /// What is left of the room that the socket was last found to have, and for which load.
  std::optional<std::size_t> socket_room_;
  Load room_is_for_ = Load::moderate;
  /// When the pacer or the socket may let more out.
  Instant resume_at_ = never;
  std::vector<ReaderProxy*> readers_;
  /// Whose turn it is to send, as a place in `readers_`.
  std::size_t next_reader_ = 0;
  std::vector<WriterProxy*> writers_;
  Instant deadline_ = never;
  bool is_urgent_ = false;
  bool is_timed_ = false;
  bool is_held_ = false;
};

}  // namespace wirecall::rtps
