// Datagrams into a client and a service that are in the middle of calls. An input is a row of them, each
// behind a byte that says for whom it is and two for its length.

#include "faults/desk.hpp"
#include "target.hpp"

namespace wirecall::fuzz {
namespace {

using namespace test;

/// The same each time, GUIDs included, so that recorded datagrams mean something in it.
struct Scene {
  Scene() {
    client.run(1, {});
    one.holds = true;
    call = client.run_async(2, {});
    feed = client.count(100);
    network.run_for(1ms);
    one.holds = false;
  }

  const ParticipantSettings settings{
      .limits = {
          .max_sample_size = 1 << 20, .max_reorder_bytes = 4 << 20, .feed_window = 2, .max_linger = 1ms}};
  Simulation network;
  Instance one{network, "one", settings};
  SimParticipant home = network.add(settings);
  Client client{ClientParams{}.domain_participant(home).timeout(50ms)};
  future<work::Done> call;
  Feed<std::uint32_t> feed;
};

void take_datagram(Bytes input) {
  Scene scene;
  while (input.size() >= 3) {
    const bool is_for_home = (input[0] & 1) != 0;
    const Bytes datagram =
        input.subspan(3, std::min<std::size_t>(input[1] | input[2] << 8, input.size() - 3));
    const auto& [from, to] = is_for_home ? std::tie(scene.one.participant, scene.home)
                                         : std::tie(scene.home, scene.one.participant);
    scene.network.send(rtps::Locator::udp_v4(from.address, 7410), rtps::Locator::udp_v4(to.address, 7411),
                       datagram);
    scene.network.run_for(std::chrono::microseconds{(input[0] >> 1) * 50});
    input = input.subspan(3 + datagram.size());
  }
  const future<work::Done> later = scene.client.run_async(3, {});
  scene.network.run_for(50ms);
  require(is_ready(scene.call) && is_ready(later), "a call outlived its deadline");
  try {
    scene.feed.next();
    scene.call.get();
  } catch (const dds::core::Exception&) {  // NOLINT(bugprone-empty-catch): an error is a fair ending
  } catch (const work::Failed&) {          // NOLINT(bugprone-empty-catch)
  }
}

std::vector<Buffer> datagram_seeds() {
  std::vector<Buffer> packets;
  {
    Scene scene;
    scene.network.filter = [&, home = scene.home.address](const Packet& packet) {
      const std::size_t size = packet.datagram.size();
      Buffer& entry = packets.emplace_back(std::array{static_cast<std::uint8_t>(packet.from.ipv4() != home),
                                                      static_cast<std::uint8_t>(size),
                                                      static_cast<std::uint8_t>(size >> 8)});
      entry.append(packet.datagram.bytes());
      return packets.size() % 5 != 0;
    };
    scene.one.release();
    scene.feed.next();
    scene.client.run_async(3, pattern(3000)).wait();
    scene.feed = {};
    const Instance newcomer{scene.network, "two"};
    scene.network.run_for(30ms);
    scene.one.service.drain(10ms);
  }
  std::vector<Buffer> rows;
  for (std::size_t first = 0; first < packets.size(); ++first) {
    Buffer& row = rows.emplace_back();
    for (std::size_t i = first; i < std::min(first + 1 + first % 6, packets.size()); ++i)
      row.append(packets[i].bytes());
  }
  return rows;
}

}  // namespace

const Target datagrams{"datagrams", &take_datagram, &datagram_seeds};

}  // namespace wirecall::fuzz
