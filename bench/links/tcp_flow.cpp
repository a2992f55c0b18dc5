#include "tcp_flow.hpp"

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <unistd.h>

#include <array>
#include <system_error>

namespace bench {
namespace {

int checked(int result) {
  if (result < 0) throw std::system_error{errno, std::generic_category(), "cannot set up a TCP flow"};
  return result;
}

}  // namespace

TcpFlow::Socket::Socket(int handle) : handle_{checked(handle)} {}

TcpFlow::Socket::Socket(const TestHost& host) {
  host.inside([&] { handle_ = checked(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)); });
}

TcpFlow::Socket::~Socket() {
  // A reset drops what is unsent, which would otherwise keep the hosts alive.
  const linger reset{.l_onoff = 1, .l_linger = 0};
  ::setsockopt(handle_, SOL_SOCKET, SO_LINGER, &reset, sizeof reset);
  ::close(handle_);
}

bool TcpFlow::Socket::choose(const std::string& algorithm) const {
  return ::setsockopt(handle_, IPPROTO_TCP, TCP_CONGESTION, algorithm.data(),
                      static_cast<socklen_t>(algorithm.size())) == 0;
}

std::vector<std::string> TcpFlow::algorithms() {
  const Socket socket{::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)};
  std::array<char, 32> name{};
  socklen_t size = name.size() - 1;
  checked(::getsockopt(socket.handle(), IPPROTO_TCP, TCP_CONGESTION, name.data(), &size));
  const std::string usual = name.data();
  if (usual != "cubic" && socket.choose("cubic")) return {"cubic", usual};
  return {usual};
}

TcpFlow::TcpFlow(const Network& network, const std::string& algorithm) : sender_{network.near} {
  if (!sender_.choose(algorithm))
    throw std::runtime_error{"the kernel refuses the TCP algorithm " + algorithm};
  const sockaddr_in place{.sin_family = AF_INET,
                          .sin_port = htons(5001),
                          .sin_addr = {::inet_addr(Network::far_address().c_str())}};
  const auto* const address = reinterpret_cast<const sockaddr*>(&place);
  const Socket listener{network.far};
  checked(::bind(listener.handle(), address, sizeof place));
  checked(::listen(listener.handle(), 1));
  checked(::connect(sender_.handle(), address, sizeof place));
  receiver_.emplace(::accept4(listener.handle(), nullptr, nullptr, SOCK_CLOEXEC));

  sending_ = std::jthread{[this] {
    const std::vector<char> block(1 << 16);
    while (::send(sender_.handle(), block.data(), block.size(), MSG_NOSIGNAL) > 0) {
    }
  }};
  receiving_ = std::jthread{[this] {
    std::vector<char> block(1 << 16);
    for (ssize_t size = 0; (size = ::recv(receiver_->handle(), block.data(), block.size(), 0)) > 0;)
      received_ += size;
  }};
}

TcpFlow::~TcpFlow() {
  ::shutdown(sender_.handle(), SHUT_RDWR);
  ::shutdown(receiver_->handle(), SHUT_RDWR);
}

}  // namespace bench
