// The floor: one datagram each way, and no protocol. With ECHO_SPIN set, it polls for 200 µs before it
// blocks.

#include <netinet/in.h>

#include <array>
#include <chrono>
#include <cstdlib>

#include "harness.hpp"

namespace bench {
namespace {

class Socket final : public Client {
 public:
  explicit Socket(std::uint32_t address)
      : peer_{.sin_family = AF_INET,
              .sin_port = htons(static_cast<std::uint16_t>(6000 + address)),
              .sin_addr = {htonl(INADDR_LOOPBACK)}} {}

  void send(Bytes& payload) override { send_to_peer(payload); }
  std::optional<Mark> receive(std::chrono::nanoseconds /*max_wait*/) override { return mark_of(next()); }

  void bind() { require(::bind(handle_, peer(), sizeof peer_) == 0, "cannot bind a UDP socket"); }

  [[noreturn]] void echo() {
    for (;;) send_to_peer(next());
  }

 private:
  sockaddr* peer() { return reinterpret_cast<sockaddr*>(&peer_); }

  void send_to_peer(std::span<const std::uint8_t> bytes) {
    require(::sendto(handle_, bytes.data(), bytes.size(), 0, peer(), sizeof peer_) > 0, "cannot send");
  }

  std::span<const std::uint8_t> next() {
    using Clock = std::chrono::steady_clock;
    const auto spin_until = spins_ ? Clock::now() + std::chrono::microseconds{200} : Clock::time_point{};
    for (;;) {
      socklen_t size = sizeof peer_;
      const int flags = spins_ && Clock::now() < spin_until ? MSG_DONTWAIT : 0;
      const auto length = ::recvfrom(handle_, buffer_.data(), buffer_.size(), flags, peer(), &size);
      if (length > 0) return std::span{buffer_}.first(static_cast<std::size_t>(length));
    }
  }

  int handle_ = ::socket(AF_INET, SOCK_DGRAM, 0);
  sockaddr_in peer_;
  bool spins_ = std::getenv("ECHO_SPIN") != nullptr;
  std::array<std::uint8_t, 1 << 16> buffer_{};
};

}  // namespace

void serve(std::uint32_t address) {
  Socket socket{address};
  socket.bind();
  say_ready();
  socket.echo();
}

std::unique_ptr<Client> connect(std::uint32_t address) { return std::make_unique<Socket>(address); }

}  // namespace bench
