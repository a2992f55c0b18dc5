#include "confinement.hpp"

#include <net/if.h>
#include <net/route.h>
#include <netinet/in.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <bit>
#include <cstdlib>
#include <fstream>
#include <string>
#include <system_error>

namespace wirecall::support {
namespace {

bool enter_network_namespace() {
  if (::unshare(CLONE_NEWNET) == 0) return true;
  // Without privileges, a user namespace grants them. Being its root passes them on to the programs we start.
  const std::string user = "0 " + std::to_string(::geteuid()) + " 1";
  const std::string group = "0 " + std::to_string(::getegid()) + " 1";
  if (::unshare(CLONE_NEWUSER | CLONE_NEWNET) != 0) return false;
  std::ofstream{"/proc/self/setgroups"} << "deny";
  std::ofstream{"/proc/self/uid_map"} << user;
  std::ofstream{"/proc/self/gid_map"} << group;
  return true;
}

sockaddr ipv4(std::uint32_t address) {
  return std::bit_cast<sockaddr>(sockaddr_in{.sin_family = AF_INET, .sin_addr = {htonl(address)}});
}

void bring_up_loopback() {
  std::string name = "lo";
  ifreq interface{};
  name.copy(interface.ifr_name, name.size());
  interface.ifr_flags = IFF_UP | IFF_LOOPBACK | IFF_MULTICAST;
  rtentry multicast{
      .rt_dst = ipv4(0xe0000000), .rt_genmask = ipv4(0xf0000000), .rt_flags = RTF_UP, .rt_dev = name.data()};

  const int socket = ::socket(AF_INET, SOCK_DGRAM, 0);
  if (::ioctl(socket, SIOCSIFFLAGS, &interface) != 0 || ::ioctl(socket, SIOCADDRT, &multicast) != 0) {
    throw std::system_error{errno, std::generic_category(),
                            "cannot set up loopback in a new network namespace"};
  }
  ::close(socket);
}

}  // namespace

Confinement confine() {
  for (const char* name :
       {"WIRECALL_DOMAIN", "WIRECALL_INTERFACES", "WIRECALL_PEERS", "WIRECALL_IPV6", "CYCLONEDDS_URI"})
    ::unsetenv(name);

  const char* const wish = std::getenv("CONFINE");
  if ((wish == nullptr || std::string_view{wish} != "loopback") && enter_network_namespace()) {
    bring_up_loopback();
    return Confinement::private_network;
  }
  ::setenv("CONFINE", "loopback", 1);  // which the Fast DDS peer of the tests obeys
  ::setenv("WIRECALL_INTERFACES", "127.0.0.1", 1);
  ::setenv("CYCLONEDDS_URI",
           "<General><Interfaces><NetworkInterface address='127.0.0.1'/></Interfaces>"
           "<AllowMulticast>false</AllowMulticast></General>"
           "<Discovery><ParticipantIndex>auto</ParticipantIndex><MaxAutoParticipantIndex>119</"
           "MaxAutoParticipantIndex>"
           "<Peers><Peer address='127.0.0.1'/></Peers></Discovery>",
           1);
  return Confinement::loopback;
}

}  // namespace wirecall::support
