#pragma once

#include <functional>
#include <string>

namespace wirecall::support {

/// A network namespace with only loopback, until links are added. It takes the rights that `confine` gains
/// with its own namespace, and `ip` and `nft`.
class TestHost {
 public:
  TestHost();
  TestHost(const TestHost&) = delete;
  TestHost& operator=(const TestHost&) = delete;
  ~TestHost();

  /// The sockets, threads and processes that the action makes stay in this host.
  void inside(const std::function<void()>& action) const;

  /// Runs shell commands in it, and returns their output. Throws if one fails.
  std::string run(const std::string& commands) const;

  /// A veth pair, up, with that name at both ends and these addresses, each with its prefix length or empty.
  void connect(const TestHost& other, const std::string& name, const std::string& own_address,
               const std::string& other_address) const;

  /// From now on drops the incoming packets that the nftables match selects.
  void drop(const std::string& match) const;

 private:
  int handle_ = -1;
};

}  // namespace wirecall::support
