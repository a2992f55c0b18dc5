#include <stdexcept>

#include <wirecall/transport/detail/ports.hpp>
#include <wirecall/transport/detail/sim_network.hpp>

namespace wirecall::transport {

using namespace std::chrono_literals;

class SimNetwork::SimTransport final : public Transport {
 public:
  SimTransport(SimNetwork& network, rtps::Ipv4Address address, const Host& host)
      : network_{network}, number_{network.hosts_made_}, host_{host} {
    const Ports ports{host.domain};
    host_.dead_addresses.push_back(address);
    for (const rtps::Ipv4Address& announced : host_.dead_addresses) {
      addresses_.metatraffic.push_back(Locator::udp_v4(announced, ports.metatraffic(0)));
      addresses_.user.push_back(Locator::udp_v4(announced, ports.user(0)));
    }
    addresses_.own = addresses_.user.back();
    if (host.multicast) addresses_.audience.push_back(ports.discovery_group());
    for (const auto& peer : host.peers) ports.add_probes(addresses_.audience, Locator::udp_v4(peer, 0), 1);
  }

  rtps::Ipv4Address address() const { return addresses_.own.ipv4(); }
  void kill() { is_killed_ = true; }

  const Addresses& addresses() const override { return addresses_; }
  Instant now() const override { return network_.now_; }
  rtps::Timestamp timestamp() const override {
    const auto step = network_.calendar_steps_.find(address());
    return std::chrono::sys_days{std::chrono::year{2020} / 1 / 1} + now().time_since_epoch() +
           (step == network_.calendar_steps_.end() ? 0ns : step->second);
  }
  void fill_random(std::span<std::uint8_t> bytes) override {
    for (auto& byte : bytes) byte = static_cast<std::uint8_t>(network_.random_());
  }

  void start(Client& client) override {
    client_ = &client;
    network_.hosts_[number_] = this;
  }
  void stop(Lock& /*lock*/) override {
    client_ = nullptr;
    network_.hosts_.erase(number_);
  }

  std::size_t max_datagram_size(const Locator& /*to*/) const override {
    return std::min<std::size_t>(host_.mtu - 28, 65500);
  }

  std::error_code send(const Locator& to, const rtps::Datagram& datagram) override {
    if (datagram.size() > max_datagram_size(to)) return std::make_error_code(std::errc::message_size);
    if (client_ != nullptr && !is_killed_)
      network_.send(addresses_.metatraffic.back(), to, datagram.joined().bytes());
    return {};
  }

  std::size_t room_for(const Locator& /*to*/, rtps::Load load) const override {
    const auto link = network_.uplinks.find(address());
    if (link == network_.uplinks.end()) return Transport::room_for({}, load);
    // About as in Linux with its usual socket buffer.
    const std::size_t limit = load == rtps::Load::unbounded ? 100'000 : 200'000;
    return limit - std::min(limit, link->second.queued_bytes(now()));
  }

  void set_sieve(const rtps::Sieve& sieve) override { sieve_ = sieve; }

  void wake_at(Instant deadline) override {
    if (std::exchange(alarm_, deadline) == deadline || deadline == rtps::never) return;
    network_.schedule(deadline, number_, [deadline](SimTransport& self) {
      if (self.alarm_ != deadline) return;
      self.alarm_ = rtps::never;
      Lock lock{self.mutex()};
      self.client_->on_timeout(lock, self.now());
    });
  }

  bool wait(Lock& lock, Instant deadline, Condition done) override {
    const Instant hopeless = now() + 1h;
    bool running = true;
    while (running && client_ != nullptr && !done()) {
      if (deadline == rtps::never && now() > hopeless) throw std::logic_error{"this wait would never end"};
      lock.unlock();
      running = network_.step(deadline);
      lock.lock();
    }
    return done();
  }

  // A worker that waits runs the network from inside its work, and is not entered again meanwhile.
  void notify() override {
    const auto worker = worker_.lock();
    if (worker == nullptr || working_ || !worker->has_work()) return;
    working_ = true;
    network_.schedule(now(), number_, [](SimTransport& self) {
      const auto keep_alive = self.worker_.lock();
      Lock lock{self.mutex()};
      while (self.client_ != nullptr && keep_alive->has_work()) keep_alive->work(lock);
      self.working_ = false;
    });
  }

  void employ(std::shared_ptr<Worker> worker) override { worker_ = worker; }

  bool listens_at(const Locator& to) const {
    if (is_killed_) return false;
    return to == addresses_.metatraffic.back() || to == addresses_.own ||
           (host_.multicast && to == Ports{host_.domain}.discovery_group());
  }

  void receive(const Packet& packet) {
    if (is_killed_ || (packet.to != addresses_.own && !sieve_.passes(packet.datagram.bytes()))) return;
    Lock lock{mutex()};
    client_->on_datagram(lock, packet.datagram.bytes(), packet.from, now());
  }

 private:
  SimNetwork& network_;
  std::uint32_t number_;
  Host host_;
  Addresses addresses_;
  rtps::Sieve sieve_;
  Client* client_ = nullptr;
  Instant alarm_ = rtps::never;
  std::weak_ptr<Worker> worker_;
  bool working_ = false;
  bool is_killed_ = false;
};

std::unique_ptr<Transport> SimNetwork::attach(const Host& host) {
  ++hosts_made_;
  const rtps::Ipv4Address address{198, 18, static_cast<std::uint8_t>(hosts_made_ >> 8),
                                  static_cast<std::uint8_t>(hosts_made_)};
  return std::make_unique<SimTransport>(*this, host.address.value_or(address), host);
}

void SimNetwork::partition(rtps::Ipv4Address a, rtps::Ipv4Address b) {
  cut(a, b);
  cut(b, a);
}

void SimNetwork::kill(rtps::Ipv4Address host) {
  for (const auto& [number, transport] : hosts_) {
    if (transport->address() == host) transport->kill();
  }
}

// Not a standard distribution, whose results differ between libraries.
bool SimNetwork::chance(double probability) {
  return static_cast<double>(random_() >> 11) * 0x1p-53 < probability;
}

std::size_t SimNetwork::Link::queued_bytes(Instant now) const {
  return static_cast<std::size_t>(std::chrono::duration<double>{std::max(busy_until, now) - now}.count() *
                                  bits_per_second / 8);
}

std::optional<rtps::Nanoseconds> SimNetwork::cross(std::map<rtps::Ipv4Address, Link>& links,
                                                   rtps::Ipv4Address host, std::size_t size) {
  constexpr std::size_t ethernet_ip_and_udp = 42;
  const auto found = links.find(host);
  if (found == links.end()) return 0ns;
  Link& link = found->second;
  size += ethernet_ip_and_udp;
  link.offered_bytes += size;
  if (link.queued_bytes(now_) + size > link.queue_bytes) {
    ++link.overflows;
    return std::nullopt;
  }
  link.busy_until =
      std::max(link.busy_until, now_) +
      rtps::Nanoseconds{static_cast<std::int64_t>(static_cast<double>(size) * 8e9 / link.bits_per_second)};
  if (chance(link.loss)) return std::nullopt;
  return link.busy_until - now_ + link.delay;
}

void SimNetwork::send(const Locator& from, const Locator& to, cdr::Bytes datagram) {
  const auto departure = to.ipv4() == from.ipv4() ? 0ns : cross(uplinks, from.ipv4(), datagram.size());
  if (!departure) return;
  for (const auto& [number, host] : hosts_) {
    if (host->listens_at(to) && !cuts_.contains({from.ipv4(), host->address()})) {
      forward({from, to, cdr::Buffer{datagram}, now_, *departure + faults.delay}, number);
    }
  }
}

void SimNetwork::arrive(const std::shared_ptr<const Packet>& packet, std::uint32_t host) {
  SimTransport& receiver = *hosts_.at(host);
  const bool is_from_itself = packet->from.ipv4() == receiver.address();
  const auto time = is_from_itself ? 0ns : cross(downlinks, receiver.address(), packet->datagram.size());
  if (time == 0ns) {
    receiver.receive(*packet);
  } else if (time) {
    schedule(now_ + *time, host, [packet](SimTransport& to) { to.receive(*packet); });
  }
}

void SimNetwork::forward(Packet packet, std::uint32_t host) {
  if ((filter && !filter(packet)) || chance(faults.loss)) return;
  const auto shared = std::make_shared<const Packet>(std::move(packet));
  const auto deliver = [&](bool late) {
    const auto detour = late ? faults.delay * static_cast<int>(random_() % 900) / 100 : 0ns;
    schedule(now_ + shared->delay + detour, host,
             [this, shared, host](SimTransport& /*to*/) { arrive(shared, host); });
  };
  deliver(chance(faults.reordering));
  if (chance(faults.duplication)) deliver(true);
}

void SimNetwork::schedule(Instant when, std::uint32_t host, std::function<void(SimTransport&)> action) {
  events_.emplace(std::max(when, now_), Event{host, std::move(action)});
}

bool SimNetwork::step(Instant deadline) {
  if (events_.empty() || events_.begin()->first > deadline) {
    if (deadline != rtps::never) now_ = std::max(now_, deadline);
    return false;
  }
  auto next = events_.extract(events_.begin());
  now_ = next.key();
  const auto host = hosts_.find(next.mapped().host);
  if (host == hosts_.end()) return true;
  if (const auto stopped = stopped_until_.find(host->second->address());
      stopped != stopped_until_.end() && now_ < stopped->second) {
    next.key() = stopped->second;
    events_.insert(std::move(next));
  } else {
    next.mapped().action(*host->second);
  }
  return true;
}

void SimNetwork::run_for(rtps::Nanoseconds length) {
  run_until([] { return false; }, length);
}

bool SimNetwork::run_until(Condition done, rtps::Nanoseconds longest) {
  const Instant deadline = now_ + longest;
  while (!done()) {
    if (!step(deadline)) return done();
  }
  return true;
}

}  // namespace wirecall::transport
