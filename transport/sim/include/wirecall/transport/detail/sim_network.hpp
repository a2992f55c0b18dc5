#pragma once

#include <functional>
#include <map>
#include <optional>
#include <random>
#include <set>

#include <wirecall/transport/detail/transport.hpp>

namespace wirecall::transport {

/// A network in virtual time on which whole participants run, all on one thread. A blocking call runs the
/// network until it ends, and one seed always gives the same run. It must outlive its transports.
class SimNetwork {
 public:
  struct Faults {
    /// Probabilities for each datagram.
    double loss = 0;
    double duplication = 0;
    double reordering = 0;
    /// One way. A reordered or duplicated datagram takes up to ten times as long.
    rtps::Nanoseconds delay = std::chrono::microseconds{100};
  };

  struct Host {
    std::uint32_t domain = 0;
    std::size_t mtu = 1500;
    bool multicast = true;
    std::vector<rtps::Ipv4Address> peers;
    /// Default: one that no host has had.
    std::optional<rtps::Ipv4Address> address;
    /// More addresses that it announces, before its own. Nothing that is sent to them arrives.
    std::vector<rtps::Ipv4Address> dead_addresses;
  };

  struct Packet {
    Locator from;
    Locator to;
    cdr::Buffer datagram;
    Instant sent;
    /// A filter may add to it.
    rtps::Nanoseconds delay{};
  };

  /// One direction of a host's connection, with a queue before it that drops what does not fit.
  struct Link {
    double bits_per_second = 0;
    std::size_t queue_bytes = 0;
    /// On top of `Faults::delay`.
    rtps::Nanoseconds delay{};
    /// The probability that a frame is lost after it has used the link, as on radio.
    double loss = 0;

    // What has happened so far. Bytes are those of Ethernet frames.
    std::uint64_t offered_bytes = 0;
    std::uint64_t overflows = 0;
    /// When the queue will be empty.
    Instant busy_until{};

    std::size_t queued_bytes(Instant now) const;
  };

  explicit SimNetwork(std::uint64_t seed) : random_{seed} {}

  Faults faults;
  /// A host's own interface, whose queue its socket is charged for, and the switch port that leads to a host,
  /// which all who send there share. A host that has neither is not limited. They may be changed at any time.
  std::map<rtps::Ipv4Address, Link> uplinks;
  std::map<rtps::Ipv4Address, Link> downlinks;
  /// Sees every packet on its way to a host, before the faults do, and may change it. False drops it.
  std::function<bool(Packet&)> filter;

  /// A new host with one participant's sockets.
  std::unique_ptr<Transport> attach(const Host& host);

  /// Blocks everything from one host to another, or lets it through again.
  void cut(rtps::Ipv4Address from, rtps::Ipv4Address to) { cuts_.emplace(from, to); }
  void partition(rtps::Ipv4Address a, rtps::Ipv4Address b);
  void heal() { cuts_.clear(); }

  /// From now on the host's participant neither sends nor receives, and its address is free. It can be
  /// closed.
  void kill(rtps::Ipv4Address host);
  /// For that long the host's participant is stopped, as by a debugger. Its timers and the datagrams for it
  /// wait.
  void stop_for(rtps::Ipv4Address host, rtps::Nanoseconds length) { stopped_until_[host] = now_ + length; }
  /// Sets the host's wall clock forward or back.
  void step_calendar(rtps::Ipv4Address host, rtps::Nanoseconds step) { calendar_steps_[host] += step; }

  /// Sends a datagram as if a host had.
  void send(const Locator& from, const Locator& to, cdr::Bytes datagram);

  Instant now() const { return now_; }
  void run_for(rtps::Nanoseconds length);
  /// Returns `done()`.
  bool run_until(Condition done, rtps::Nanoseconds longest);

 private:
  class SimTransport;

  /// Runs the next event if it is due by `deadline`, and otherwise moves the time there.
  bool step(Instant deadline);
  void schedule(Instant when, std::uint32_t host, std::function<void(SimTransport&)> action);
  void forward(Packet packet, std::uint32_t host);
  /// How long the datagram takes to cross the host's link, if the host has one. Nothing if it is lost there.
  std::optional<rtps::Nanoseconds> cross(std::map<rtps::Ipv4Address, Link>& links, rtps::Ipv4Address host,
                                         std::size_t size);
  void arrive(const std::shared_ptr<const Packet>& packet, std::uint32_t host);
  bool chance(double probability);

  struct Event {
    std::uint32_t host;
    std::function<void(SimTransport&)> action;
  };

  std::mt19937_64 random_;
  Instant now_{std::chrono::hours{1}};
  std::multimap<Instant, Event> events_;
  /// By the order in which they were attached.
  std::map<std::uint32_t, SimTransport*> hosts_;
  std::map<rtps::Ipv4Address, rtps::Nanoseconds> calendar_steps_;
  std::map<rtps::Ipv4Address, Instant> stopped_until_;
  std::set<std::pair<rtps::Ipv4Address, rtps::Ipv4Address>> cuts_;
  std::uint32_t hosts_made_ = 0;
};

}  // namespace wirecall::transport
