#pragma once

#include <deque>
#include <vector>

#include <gmock/gmock.h>

#include <wirecall/rtps/detail/router.hpp>

namespace wirecall::rtps {

using namespace std::chrono_literals;
using Octets = std::vector<std::uint8_t>;
using Numbers = std::vector<std::int64_t>;

inline constexpr GuidPrefix our_prefix{{1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1}};
inline constexpr GuidPrefix their_prefix{{2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2}};
inline constexpr Locator their_locator = Locator::udp_v4({192, 0, 2, 2}, 7411);
inline constexpr Route route{EntityId{0x104}, EntityId{0x203}};

struct Recorder final : DatagramSink {
  void send(const Locator& /*to*/, const Datagram& datagram) override {
    datagrams.push_back(datagram.joined());
  }
  std::size_t max_datagram_size(const Locator& /*to*/) const override { return 1472; }

  std::deque<Buffer> datagrams;
};

/// One datagram from them to us.
template <class... Kinds>
Buffer datagram_of(const Kinds&... submessages) {
  Recorder recorder;
  MessageBuilder out{recorder, their_prefix, default_vendor_id};
  out.begin({}, our_prefix, 65500);
  const auto add = [&](const auto& submessage) {
    if constexpr (requires { out.add(submessage); }) {
      out.add(submessage);
    } else {
      out.add(submessage, Timestamp{1500ms});
    }
  };
  (add(submessages), ...);
  out.flush();
  return recorder.datagrams.front();
}

template <class Number>
NumberSet<Number> set_of(Number base, std::initializer_list<std::uint32_t> offsets) {
  NumberSet<Number> set{base};
  for (const std::uint32_t offset : offsets) set.add(offset);
  return set;
}

inline Numbers members(const SequenceNumberSet& set) {
  Numbers numbers;
  set.for_each([&](SequenceNumber number) { numbers.push_back(number.value); });
  return numbers;
}

inline Numbers members(const FragmentNumberSet& set) {
  Numbers numbers;
  set.for_each([&](FragmentNumber number) { numbers.push_back(number); });
  return numbers;
}

/// Our protocol without a network: the test says what the peer sends, and sees what it is sent.
class ScriptedPeer : public testing::Test {
 protected:
  void meet(VendorId vendor) { peer = router.add_peer(their_prefix, vendor, now); }
  void flush() { router.outbox().flush(now); }

  /// Forgets what was sent before.
  template <class... Kinds>
  void receive(const Kinds&... submessages) {
    wire.datagrams.clear();
    router.receive(datagram_of(submessages...).bytes(), their_locator, now);
    flush();
  }

  /// Forgets what was sent before.
  void run_for(Nanoseconds length) {
    wire.datagrams.clear();
    const Instant end = now + length;
    while (router.outbox().next_timeout() <= end) {
      now = std::max(now, router.outbox().next_timeout());
      router.outbox().handle_timeout(now);
      flush();
    }
    now = end;
  }

  template <class Kind>
  std::vector<Kind> sent() const {
    std::vector<Kind> found;
    for (const Buffer& datagram : wire.datagrams) {
      MessageParser parser{datagram.bytes(), default_vendor_id};
      while (const auto submessage = parser.next()) {
        if (const Kind* wanted = std::get_if<Kind>(&*submessage)) found.push_back(*wanted);
      }
      EXPECT_FALSE(parser.malformed());
    }
    return found;
  }

  Instant now{1h};
  Recorder wire;
  Context context{our_prefix, default_vendor_id};
  Router router{context, wire};
  std::shared_ptr<Peer> peer = router.add_peer(their_prefix, default_vendor_id, now);
  /// The count of the peer's last HEARTBEAT or ACKNACK.
  Count count = 0;
};

}  // namespace wirecall::rtps
