// The round trip of a 16-byte call beside that of a bare UDP echo, between two processes on two cores.

#include <netinet/in.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>

#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include <wirecall/rpc.hpp>

#include "confinement.hpp"
#include "process.hpp"

namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;
using wirecall::support::Process;

struct Ping {
  std::uint64_t number = 0;
  std::uint64_t filler = 0;
};

constexpr auto describe(wirecall::Type<Ping>) {
  using namespace wirecall;
  return structure("bench::Ping", member("number", &Ping::number), member("filler", &Ping::filler));
}

void require(bool holds, const char* otherwise) {
  if (!holds) throw std::runtime_error{otherwise};
}

/// The first two cores that this process may use.
std::array<std::size_t, 2> two_cores() {
  cpu_set_t allowed;
  require(::sched_getaffinity(0, sizeof allowed, &allowed) == 0 && CPU_COUNT(&allowed) >= 2,
          "two cores are needed");
  std::vector<std::size_t> cores;
  for (std::size_t core = 0; cores.size() < 2; ++core) {
    if (CPU_ISSET(core, &allowed)) cores.push_back(core);
  }
  return {cores[0], cores[1]};
}

/// Threads started later, wirecall's too, stay on that core.
void pin_to(std::size_t core) {
  cpu_set_t only;
  CPU_ZERO(&only);
  CPU_SET(core, &only);
  require(::sched_setaffinity(0, sizeof only, &only) == 0, "cannot pin to a core");
}

class UdpSocket {
 public:
  UdpSocket() {
    socklen_t size = sizeof peer_;
    require(::bind(handle_, peer(), size) == 0 && ::getsockname(handle_, peer(), &size) == 0,
            "cannot bind a UDP socket");
    port_ = ntohs(peer_.sin_port);
  }

  std::uint16_t port() const { return port_; }
  void aim_at(std::uint16_t port) { peer_.sin_port = htons(port); }

  /// To whoever last sent.
  void send(const Ping& ping) {
    require(::sendto(handle_, &ping, sizeof ping, 0, peer(), sizeof peer_) > 0, "cannot send");
  }

  Ping receive() {
    Ping ping;
    socklen_t size = sizeof peer_;
    require(::recvfrom(handle_, &ping, sizeof ping, 0, peer(), &size) > 0, "cannot receive");
    return ping;
  }

 private:
  sockaddr* peer() { return reinterpret_cast<sockaddr*>(&peer_); }

  int handle_ = ::socket(AF_INET, SOCK_DGRAM, 0);
  sockaddr_in peer_{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  std::uint16_t port_ = 0;
};

// The servers run until the benchmark ends them.

[[noreturn]] void serve_udp() {
  UdpSocket socket;
  std::cout << socket.port() << '\n' << std::flush;
  for (;;) socket.send(socket.receive());
}

void serve_wirecall(const std::string& service) {
  dds::rpc::Replier<Ping, Ping> replier{dds::rpc::ReplierParams{}.service_name(service)};
  dds::Sample<Ping> request;
  while (replier.receive_request(request, dds::Duration::infinite()))
    replier.send_reply(request.data(), request.identity());
}

/// Round trips in microseconds.
class Series {
 public:
  /// Returns the median of this round.
  template <class Call>
  double measure(std::size_t calls, Call&& call) {
    const std::size_t warm_up = calls / 10;
    std::vector<double> round;
    round.reserve(calls);
    for (std::uint64_t number = 0; number < warm_up + calls; ++number) {
      const auto start = Clock::now();
      const Ping echo = call(Ping{number});
      const std::chrono::duration<double, std::micro> took = Clock::now() - start;
      require(echo.number == number, "a wrong reply came back");
      if (number >= warm_up) round.push_back(took.count());
    }
    all_.insert(all_.end(), round.begin(), round.end());
    return percentile(round, 50);
  }

  void print(const char* name) {
    fmt::print("{:<10} {:>8.1f} {:>8.1f} {:>8.1f}\n", name, percentile(all_, 50), percentile(all_, 90),
               percentile(all_, 99));
  }

  static double percentile(std::vector<double>& values, std::size_t percent) {
    const auto nth = values.begin() + static_cast<std::ptrdiff_t>(values.size() * percent / 100);
    std::ranges::nth_element(values, nth);
    return *nth;
  }

 private:
  std::vector<double> all_;
};

void compare(std::size_t rounds, std::size_t calls) {
  wirecall::support::confine();
  const auto [client_core, server_core] = two_cores();
  const std::string service = fmt::format("Latency{}", ::getpid());
  pin_to(server_core);
  Process udp_server{{"/proc/self/exe", "--serve-udp"}};
  const Process wirecall_server{{"/proc/self/exe", "--serve", service}};
  pin_to(client_core);

  UdpSocket socket;
  socket.aim_at(static_cast<std::uint16_t>(std::stoi(udp_server.read_line().value())));
  const wirecall::DomainParticipant participant;
  dds::rpc::Requester<Ping, Ping> requester{
      dds::rpc::RequesterParams{}.domain_participant(participant).service_name(service)};
  requester.wait_for_service(10s);

  // Short rounds in turn, so that both meet the same state of the machine.
  Series echo;
  Series wirecall;
  std::vector<double> ratios;
  std::uint64_t calls_made = 0;
  const wirecall::Counters before = participant.counters();
  for (std::size_t round = 0; round < rounds; ++round) {
    const double bare = echo.measure(calls, [&](const Ping& ping) {
      socket.send(ping);
      return socket.receive();
    });
    const double call = wirecall.measure(calls, [&](const Ping& ping) {
      ++calls_made;
      return requester.send_request_async(ping).get().data();
    });
    ratios.push_back(call / bare);
  }
  const wirecall::Counters after = participant.counters();
  const auto datagrams =
      after.datagrams_sent + after.datagrams_received - before.datagrams_sent - before.datagrams_received;

  fmt::print("16 bytes each way, {} rounds of {} calls, client on core {} and server on core {}\n\n", rounds,
             calls, client_core, server_core);
  fmt::print("{:<10} {:>8} {:>8} {:>8}\n", "us", "median", "p90", "p99");
  echo.print("UDP echo");
  wirecall.print("wirecall");
  fmt::print("\nwirecall / UDP echo: {:.2f} (median of the rounds; the middle 80% from {:.2f} to {:.2f})\n",
             Series::percentile(ratios, 50), Series::percentile(ratios, 10), Series::percentile(ratios, 90));
  fmt::print("datagrams per call:  {:.3f}\n",
             static_cast<double>(datagrams) / static_cast<double>(calls_made));
}

}  // namespace

int main(int argc, char** argv) try {
  CLI::App app{"The round trip of a 16-byte call beside that of a bare UDP echo"};
  std::size_t rounds = 40;
  std::size_t calls = 3000;
  std::string service;
  app.add_option("--rounds", rounds, "Rounds of each")->check(CLI::Range(1, 1000))->capture_default_str();
  app.add_option("--calls", calls, "Calls in a round")->check(CLI::Range(1, 100'000))->capture_default_str();
  const auto* wirecall_role = app.add_option("--serve", service)->group("");
  const auto* udp_role = app.add_flag("--serve-udp")->group("");
  CLI11_PARSE(app, argc, argv);

  if (*udp_role) serve_udp();
  *wirecall_role ? serve_wirecall(service) : compare(rounds, calls);
} catch (const std::exception& error) {
  std::cerr << "latency: " << error.what() << '\n';
  return 1;
}
