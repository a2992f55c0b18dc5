#include "test_host.hpp"

#include <fcntl.h>
#include <sched.h>
#include <unistd.h>

#include <system_error>

#include "process.hpp"

namespace wirecall::support {
namespace {

int own_namespace() { return ::open("/proc/thread-self/ns/net", O_RDONLY | O_CLOEXEC); }

void require(bool succeeded) {
  if (!succeeded)
    throw std::system_error{errno, std::generic_category(), "cannot change the network namespace"};
}

/// Returns this thread to the namespace that it is in now.
struct WayBack {
  int handle = own_namespace();
  ~WayBack() {
    if (::setns(handle, CLONE_NEWNET) != 0) std::terminate();
    ::close(handle);
  }
};

}  // namespace

TestHost::TestHost() {
  {
    const WayBack back;
    require(::unshare(CLONE_NEWNET) == 0);
    handle_ = own_namespace();
  }
  run("ip link set lo up");
}

TestHost::~TestHost() { ::close(handle_); }

void TestHost::inside(const std::function<void()>& action) const {
  const WayBack back;
  require(::setns(handle_, CLONE_NEWNET) == 0);
  action();
}

std::string TestHost::run(const std::string& commands) const {
  Process::Result result{};
  inside([&] { result = Process{{"sh", "-ec", "PATH=$PATH:/usr/sbin:/sbin; " + commands}}.finish(); });
  if (result.status != 0) throw std::runtime_error{"this failed in a test host: " + commands};
  return result.output;
}

void TestHost::connect(const TestHost& other, const std::string& name, const std::string& own_address,
                       const std::string& other_address) const {
  run("ip link add name " + name + " type veth peer name " + name + " netns /proc/" +
      std::to_string(::getpid()) + "/fd/" + std::to_string(other.handle_));
  for (const auto& [host, address] : {std::pair{this, own_address}, {&other, other_address}}) {
    if (!address.empty())
      host->run(std::string{"ip address add "}.append(address).append(" dev ").append(name));
    host->run("ip link set up dev " + name);
  }
}

void TestHost::drop(const std::string& match) const {
  run("nft 'add table inet faults; add chain inet faults arriving { type filter hook input priority 0; }; "
      "add rule inet faults arriving " +
      match + " drop'");
}

}  // namespace wirecall::support
