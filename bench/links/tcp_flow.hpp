#pragma once

#include <atomic>
#include <thread>
#include <vector>

#include "network.hpp"

namespace bench {

/// Sends from `near` to `far` as quickly as TCP allows, for as long as it exists.
class TcpFlow {
 public:
  /// CUBIC if the kernel has it, and then the kernel's default if that is another algorithm.
  static std::vector<std::string> algorithms();

  TcpFlow(const Network& network, const std::string& algorithm);
  ~TcpFlow();

  double bytes_received() const { return static_cast<double>(received_); }

 private:
  class Socket {
   public:
    /// Takes the result of a call that makes a socket, and throws if the call failed.
    explicit Socket(int handle);
    /// A new TCP socket in that host.
    explicit Socket(const TestHost& host);
    Socket(const Socket&) = delete;
    Socket& operator=(const Socket&) = delete;
    ~Socket();

    int handle() const { return handle_; }
    bool choose(const std::string& algorithm) const;

   private:
    int handle_ = -1;
  };

  Socket sender_;
  std::optional<Socket> receiver_;
  std::atomic<std::int64_t> received_ = 0;
  std::jthread sending_;
  std::jthread receiving_;
};

}  // namespace bench
