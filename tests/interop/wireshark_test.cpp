// Wireshark's RTPS dissector judges our datagrams: some captured on loopback, and some from a lossy simulated
// network, where the submessages of repair appear.

#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <netinet/in.h>

#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>

#include <gmock/gmock.h>

#include "common/main.hpp"
#include "common/reverser.hpp"
#include "common/simulation.hpp"
#include "process.hpp"

namespace wirecall::test {
namespace {

using testing::IsEmpty;
using testing::IsSupersetOf;

/// A pcap file of IPv4 packets, and what tshark makes of it.
class Capture {
 public:
  Capture() {
    constexpr std::uint32_t raw_ip = 101;
    append({0xa1b2c3d4, std::endian::native == std::endian::little ? 0x00040002U : 0x00020004U, 0, 0, 0xffff,
            raw_ip});
  }
  ~Capture() { std::remove(path_.c_str()); }

  void add(cdr::Bytes ip_packet) {
    const auto size = static_cast<std::uint32_t>(ip_packet.size());
    append({0, 0, size, size});
    file_.append(ip_packet);
  }

  void add(const Packet& packet) {
    cdr::Buffer bytes;
    rtps::ByteWriter out{bytes, std::endian::big};
    const std::size_t size = packet.datagram.size();
    const auto write_words = [&](std::initializer_list<std::size_t> words) {
      for (const std::size_t word : words) out.write(static_cast<std::uint16_t>(word));
    };
    write_words({0x4500, 28 + size, 0, 0, 0x4000 | IPPROTO_UDP, 0});
    out.write_octets(packet.from.ipv4());
    out.write_octets(packet.to.ipv4());
    write_words({packet.from.port, packet.to.port, 8 + size, 0});
    out.write_octets(packet.datagram.bytes());
    add(bytes.bytes());
  }

  /// The values that `field` has in the packets that `filter` selects.
  std::set<std::string> values(const std::string& field, const std::string& filter) const {
    std::ofstream{path_, std::ios::binary}.write(reinterpret_cast<const char*>(file_.data()),
                                                 static_cast<std::streamsize>(file_.size()));
    const auto result = support::Process{{TSHARK, "-n", "-r", path_, "-Y", filter, "-T", "fields", "-e",
                                          field, "-E", "aggregator=/s"}}
                            .finish();
    EXPECT_EQ(result.status, 0) << filter;
    std::istringstream words{result.output};
    return {std::istream_iterator<std::string>{words}, {}};
  }

  /// The numbers of the packets that Wireshark has a complaint about, or does not take for RTPS.
  std::set<std::string> faulty_packets() const {
    return values("frame.number",
                  "_ws.malformed || _ws.expert.severity >= warning || (udp.length > 8 && !rtps)");
  }

 private:
  void append(std::initializer_list<std::uint32_t> words) {
    rtps::ByteWriter out{file_, std::endian::native};
    for (const std::uint32_t word : words) out.write(word);
  }

  std::string path_ = testing::TempDir() + unique_name("wirecall") + ".pcap";
  cdr::Buffer file_;
};

void make_calls(const DomainParticipant& client, const DomainParticipant& server,
                std::initializer_list<std::size_t> sizes) {
  const Reverser reverser{
      dds::rpc::ReplierParams{}
          .domain_participant(server)
          .service_name("Derived")
          .instance_name("left")
          .request_topic_aliases({"Base_Request"})
          .reply_topic_aliases({"Base_Reply"})
          .datawriter_qos({.liveliness_lease = 1s, .lifespan = 60s, .user_data = {1, 2, 3}})};
  // Two take turns, so that each one's replies come with a GAP.
  const auto params = dds::rpc::RequesterParams{}.domain_participant(client).service_name("Derived");
  for (auto requester : {dds::rpc::Requester<Blob, Blob>{params}, dds::rpc::Requester<Blob, Blob>{params}}) {
    for (const std::size_t size : sizes) {
      EXPECT_EQ(requester.send_request_async({pattern(size)}).get().data().data, reversed(pattern(size)));
    }
  }
}

TEST(Wireshark, DecodesAnExchangeCapturedOnLoopback) {
  if (confinement() != support::Confinement::private_network) {
    ASSERT_EQ(std::getenv("CI"), nullptr) << "capturing needs a network namespace";
    GTEST_SKIP() << "capturing needs a network namespace";
  }
  const int tap = ::socket(AF_PACKET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  const int room = 4 << 20;
  const sockaddr_ll loopback{.sll_family = AF_PACKET,
                             .sll_protocol = htons(ETH_P_IP),
                             .sll_ifindex = static_cast<int>(::if_nametoindex("lo"))};
  ASSERT_EQ(::setsockopt(tap, SOL_SOCKET, SO_RCVBUF, &room, sizeof room), 0);
  ASSERT_EQ(::bind(tap, reinterpret_cast<const sockaddr*>(&loopback), sizeof loopback), 0);

  make_calls(DomainParticipant{{.name = "client"}}, DomainParticipant{{.name = "server"}}, {0, 1, 16, 2000});

  Capture capture;
  Octets packet(1 << 16);
  for (ssize_t size = 0; (size = ::read(tap, packet.data(), packet.size())) > 0;) {
    // The kernel's "port unreachable" quotes a truncated datagram.
    if (packet[9] == IPPROTO_UDP) capture.add(cdr::Bytes{packet}.first(static_cast<std::size_t>(size)));
  }
  ::close(tap);

  EXPECT_THAT(capture.faulty_packets(), IsEmpty());
  for (const std::string sedp_writer : {"0x000003c2", "0x000004c2"}) {
    EXPECT_THAT(
        capture.values("rtps.param.id", "rtps.sm.wrEntityId == " + sedp_writer + " && rtps.param.topicName"),
        IsSupersetOf({"0x0080", "0x0081", "0x0082"}));
  }
  // Wireshark knows a sample's topic from SEDP.
  const std::string replies =
      "rtps.sm.id == 0x15 && rtps.sm.wrEntityId.entityKind == 0x03 && rtps.issueData && ";
  const auto numbered =
      capture.values("frame.number", replies + "rtps.param.id == 0x0083 && rtps.param.id == 0x800f");
  const auto unnumbered = capture.values("frame.number", replies + "!(rtps.param.id == 0x0083)");
  EXPECT_GE(numbered.size(), 8U);
  EXPECT_GE(unnumbered.size(), 8U);
}

TEST(Wireshark, DecodesEverySubmessageOfRepair) {
  Capture capture;
  Simulation network;
  network.faults.loss = 0.1;
  network.filter = [&](const Packet& packet) {
    capture.add(packet);
    return true;
  };
  make_calls(network.add(), network.add(), {1, 3001, 300'000});

  EXPECT_THAT(capture.faulty_packets(), IsEmpty());
  EXPECT_THAT(capture.values("rtps.sm.id", "rtps"),
              IsSupersetOf({"0x06", "0x07", "0x08", "0x09", "0x0e", "0x12", "0x13", "0x15", "0x16"}));
}

TEST(Wireshark, ReadsWhatAParticipantCapturesOfItselfUpToItsLimit) {
  const std::string path = testing::TempDir() + unique_name("own") + ".pcap";
  const auto count = [&](const char* filter) {
    return std::ranges::count(support::Process{{TSHARK, "-n", "-r", path, "-Y", filter, "-o",
                                                "udp.check_checksum:TRUE", "-o", "ip.check_checksum:TRUE"}}
                                  .finish()
                                  .output,
                              '\n');
  };
  Simulation net;
  {
    const DomainParticipant client = net.add({.capture_file = path, .limits = {.max_capture_bytes = 50'000}});
    make_calls(client, net.add(), {10, 100'000});
  }
  EXPECT_GT(count("rtps.param.topicName == Derived_Reply && rtps.issueData"), 0);
  EXPECT_EQ(count("_ws.malformed || _ws.expert.severity >= warning || !rtps"), 0);
  EXPECT_LE(std::filesystem::file_size(path), 50'000U);
  EXPECT_THAT(net.log, testing::Contains(testing::HasSubstr("Limits::max_capture_bytes")));

  std::ofstream{path} << "some other file";
  EXPECT_THROW(net.add({.capture_file = path}), dds::core::InvalidArgumentError);
  EXPECT_EQ(std::filesystem::file_size(path), 15U);
  std::filesystem::remove(path);
}

TEST(Wireshark, WouldComplainOfATruncatedMessage) {
  Capture capture;
  Simulation network;
  network.filter = [&](const Packet& packet) {
    Packet truncated = packet;
    truncated.datagram.truncate(packet.datagram.size() - 6);
    capture.add(truncated);
    return true;
  };
  make_calls(network.add(), network.add(), {1});
  EXPECT_THAT(capture.faulty_packets(), testing::Not(IsEmpty()));
}

}  // namespace
}  // namespace wirecall::test
