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

  explicit SimNetwork(std::uint64_t seed) : random_{seed} {}

  Faults faults;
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
