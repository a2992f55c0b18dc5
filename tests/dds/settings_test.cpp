// Settings and their environment variables. The participants are real, and never get beyond loopback.

#include <arpa/inet.h>
#include <poll.h>

#include <bit>
#include <cstdlib>
#include <map>
#include <sstream>

#include <spdlog/logger.h>
#include <spdlog/sinks/ostream_sink.h>

#include <wirecall/dds.hpp>

#include "common/main.hpp"
#include "common/types.hpp"
#include "dds/expect.hpp"

namespace wirecall::test {
namespace {

using namespace std::chrono_literals;
using Names = std::vector<std::string>;

class Settings : public testing::Test {
 protected:
  ~Settings() override {
    for (const auto& [name, value] : earlier_) {
      value ? ::setenv(name.c_str(), value->c_str(), 1) : ::unsetenv(name.c_str());
    }
  }

  void set(const char* name, const std::string& value) {
    const char* const earlier = std::getenv(name);
    earlier_.try_emplace(name, earlier != nullptr ? std::optional<std::string>{earlier} : std::nullopt);
    ::setenv(name, value.c_str(), 1);
  }

  static DomainParticipant start(const ParticipantSettings& settings = {}) {
    return DomainParticipant{settings};
  }

  /// What a participant logs when it starts, at level info, and finds a mismatch, at level warning.
  static std::string log_of(ParticipantSettings settings = {}) {
    std::ostringstream log;
    settings.logger =
        std::make_shared<spdlog::logger>("test", std::make_shared<spdlog::sinks::ostream_sink_mt>(log));
    {
      const DomainParticipant participant{settings};
      const DataWriter<Blob> writer{participant, unique_name("odd")};
      const DataReader<Reading> reader{participant, unique_name("odd")};
    }
    return log.str();
  }

  static bool has(const std::string& log, std::string_view text) {
    return log.find(text) != std::string::npos;
  }

 private:
  std::map<std::string, std::optional<std::string>> earlier_;
};

/// A port on loopback that stands for a peer.
class PeerPort {
 public:
  PeerPort() {
    auto address = std::bit_cast<sockaddr>(sockaddr_in{AF_INET, 0, {htonl(INADDR_LOOPBACK)}});
    socklen_t size = sizeof address;
    EXPECT_EQ(::bind(socket_, &address, size), 0);
    EXPECT_EQ(::getsockname(socket_, &address, &size), 0);
    name = "127.0.0.1:" + std::to_string(ntohs(std::bit_cast<sockaddr_in>(address).sin_port));
  }
  PeerPort(const PeerPort&) = delete;
  ~PeerPort() { ::close(socket_); }

  bool is_probed() const {
    pollfd readable{socket_, POLLIN};
    return ::poll(&readable, 1, 30'000) == 1;
  }

  std::string name;

 private:
  int socket_ = ::socket(AF_INET, SOCK_DGRAM, 0);
};

TEST_F(Settings, TheDomainComesFromCodeThenTheEnvironment) {
  EXPECT_EQ(start().domain(), 0U);
  set("WIRECALL_DOMAIN", " 42 ");
  EXPECT_EQ(start().domain(), 42U);
  EXPECT_EQ(start({.domain = 7}).domain(), 7U);
  set("WIRECALL_DOMAIN", "");
  EXPECT_EQ(start().domain(), 0U);
}

TEST_F(Settings, AWrongDomainIsNamed) {
  for (const char* wrong : {"233", "-1", "4x", "1.5", "99999999999"}) {
    set("WIRECALL_DOMAIN", wrong);
    EXPECT_ERROR(InvalidArgumentError, "WIRECALL_DOMAIN: '" + std::string{wrong}, start());
  }
  EXPECT_ERROR(InvalidArgumentError, "ParticipantSettings::domain", start({.domain = 233}));
}

TEST_F(Settings, InterfacesAreChosenByNameOrAddress) {
  for (const char* loopback : {"lo", "127.0.0.1", "lo, 127.0.0.1"}) {
    set("WIRECALL_INTERFACES", loopback);
    EXPECT_TRUE(has(log_of(), "is at 127.0.0.1:")) << loopback;
  }
}

TEST_F(Settings, AWrongInterfaceIsNamedUnlessCodeOverridesIt) {
  set("WIRECALL_INTERFACES", ",");
  EXPECT_ERROR(InvalidArgumentError, "WIRECALL_INTERFACES: ',' names nothing", start());
  set("WIRECALL_INTERFACES", "nosuch0");
  EXPECT_ERROR(InvalidArgumentError, "WIRECALL_INTERFACES", start());
  EXPECT_ERROR(InvalidArgumentError, "'nosuch0'", start());
  EXPECT_ERROR(InvalidArgumentError, "ParticipantSettings::interfaces",
               start({.interfaces = Names{"nosuch1"}}));
  EXPECT_NO_THROW(start({.interfaces = Names{"lo"}}));
}

TEST_F(Settings, EveryPeerIsProbed) {
  const PeerPort first;
  const PeerPort second;
  set("WIRECALL_PEERS", first.name + "," + second.name);
  const DomainParticipant participant = start();
  EXPECT_TRUE(first.is_probed());
  EXPECT_TRUE(second.is_probed());
}

TEST_F(Settings, AWrongPeerIsNamedUnlessCodeOverridesIt) {
  for (const char* wrong : {"127.0.0.1:port", "127.0.0.1:70000", "127.0.0.1:", ";"}) {
    set("WIRECALL_PEERS", wrong);
    EXPECT_ERROR(InvalidArgumentError, "WIRECALL_PEERS: '" + std::string{wrong}, start());
  }
  EXPECT_ERROR(InvalidArgumentError, "ParticipantSettings::peers", start({.peers = Names{"127.0.0.1:0"}}));
  const PeerPort peer;
  const DomainParticipant participant = start({.peers = Names{peer.name}});
  EXPECT_TRUE(peer.is_probed());
}

TEST_F(Settings, TheLogLevelComesFromCodeThenTheEnvironment) {
  set("WIRECALL_LOG", "info");
  EXPECT_TRUE(has(log_of(), "[info]"));
  set("WIRECALL_LOG", "WARN");
  EXPECT_FALSE(has(log_of(), "[info]"));
  EXPECT_TRUE(has(log_of(), "[warning]"));
  set("WIRECALL_LOG", "off");
  EXPECT_EQ(log_of(), "");
  EXPECT_TRUE(has(log_of({.log_level = LogLevel::info}), "[info]"));
  set("WIRECALL_LOG", "loud\n!");
  EXPECT_ERROR(InvalidArgumentError, R"(WIRECALL_LOG: 'loud\x0a!')", start());
}

TEST_F(Settings, AMisspeltVariableIsNamedButABuildVariableIsNot) {
  set("WIRECALL_BUILD_TESTS", "ON");
  set("WIRECALL_ROOT", "somewhere");
  EXPECT_NO_THROW(start());
  set("WIRECALL_DOMIAN", "1");
  EXPECT_ERROR(InvalidArgumentError, "WIRECALL_DOMIAN", start());
}

TEST_F(Settings, ANearMissIsRefusedWithTheVariableThatWasMeant) {
  const std::map<std::string, std::string> meant{
      {"DOMIAN", "DOMAIN"},  {"domain", "DOMAIN"},        {"DOMAN", "DOMAIN"},
      {"_DOMAIN", "DOMAIN"}, {"INTERFACE", "INTERFACES"}, {"INTREFACE", "INTERFACES"},
      {"PEER", "PEERS"},     {"PEARS", "PEERS"},          {"IP_V6", "IPV6"},
      {"SPINUS", "SPIN_US"}, {"SPIN_MS", "SPIN_US"},      {"PACP", "PCAP"},
      {"LOGS", "LOG"}};
  for (const auto& [given, known] : meant) {
    const std::string name = "WIRECALL_" + given;
    set(name.c_str(), "1");
    EXPECT_ERROR(InvalidArgumentError, name, start());
    EXPECT_ERROR(InvalidArgumentError, "probably means WIRECALL_" + known, start());
    set(name.c_str(), "");
  }
}

TEST_F(Settings, AnyOtherUnknownVariableIsWarnedOfOnceWithoutItsValue) {
  for (const char* other : {"VERSION", "SHM", "KEYSTORE", "TRACE", "PORT", "SERVICE_HOST", "PORT_80_TCP",
                            "URL", "HOME", "LIB", "LOGS_DIR", "IPV4", "USER", "PATH", ""}) {
    const std::string name = std::string{"WIRECALL_"} + other;
    set(name.c_str(), "secret");
    const std::string log = log_of();
    EXPECT_TRUE(has(log, "[warning] ignoring '" + name + "' in the environment")) << log;
    EXPECT_EQ(log.find("ignoring"), log.rfind("ignoring")) << log;
    EXPECT_FALSE(has(log, "secret")) << log;
    set(name.c_str(), "");
  }
  set("WIRECALL_BUILD_TESTS", "ON");
  EXPECT_FALSE(has(log_of(), "ignoring"));
}

TEST_F(Settings, TheWarningOfUnknownVariablesIsOneLineOfTextThatObeysTheLogLevel) {
  set("WIRECALL_\x1b[2J{}", "1");
  set("WIRECALL_VERSION", "0.1");
  const std::string log = log_of();
  EXPECT_TRUE(has(log, R"('WIRECALL_\x1b[2J{}')") && has(log, "'WIRECALL_VERSION'")) << log;
  EXPECT_EQ(log.find("ignoring"), log.rfind("ignoring")) << log;
  set("WIRECALL_LOG", "error");
  EXPECT_EQ(log_of(), "");
}

TEST_F(Settings, AWrongMemberIsNamed) {
  EXPECT_ERROR(InvalidArgumentError, "lease", start({.lease = 99ms}));
  EXPECT_ERROR(InvalidArgumentError, "vendor_id", start({.vendor_id = {0x01, 0x0f}}));
  EXPECT_ERROR(InvalidArgumentError, "participant name", start({.name = std::string(300, 'a')}));
  EXPECT_ERROR(InvalidArgumentError, "max_pending_calls", start({.limits = {.max_pending_calls = 0}}));
  EXPECT_ERROR(InvalidArgumentError, "max_reorder_bytes", start({.limits = {.max_reorder_bytes = 1}}));
}

TEST_F(Settings, ParticipantsOfOneHostMeetWithoutMulticast) {
  const DataWriter<Blob> writer{start({.multicast = false}), unique_name("unicast")};
  const DataReader<Blob> reader{start({.multicast = false}), unique_name("unicast")};
  EXPECT_TRUE(writer.wait_for_matches(1, 30s));
}

}  // namespace
}  // namespace wirecall::test
