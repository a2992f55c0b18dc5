// A service whose requests are small and whose replies have any size.
//
//   fetch_wirecall server|client DOMAIN
//
// Both roles print "ready", the client before it has found the server. For each line "once BYTES" of its
// input, the client prints the seconds that one call took, or the error.

#include <iostream>

#include "fetch.hpp"
#include "node_settings.hpp"

namespace {

void serve(const wirecall::DomainParticipant& participant) {
  struct : store::Store {
    void fetch(store::Bytes& reply, std::uint32_t size) override { reply.resize(size); }
  } object;
  dds::rpc::Server server;
  const store::StoreSupport::Service service{object, server,
                                             dds::rpc::ServiceParams{}.domain_participant(participant)};
  std::cout << "ready\n" << std::flush;
  server.run();
}

void call(const wirecall::DomainParticipant& participant) {
  store::StoreSupport::Client client{dds::rpc::ClientParams{}.domain_participant(participant)};
  std::cout << "ready\n" << std::flush;
  std::string kind;
  for (std::uint32_t size = 0; std::cin >> kind >> size; std::cout << '\n' << std::flush) {
    try {
      const auto start = std::chrono::steady_clock::now();
      store::Bytes reply;
      client.fetch(reply, size);
      if (reply.size() != size) throw std::runtime_error{"a wrong reply came back"};
      std::cout << std::chrono::duration<double>{std::chrono::steady_clock::now() - start}.count();
    } catch (const std::exception& error) {
      std::cout << error.what();
    }
  }
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) throw std::runtime_error{"give server or client, and a domain"};
  wirecall::ParticipantSettings settings = bench::node_settings();
  settings.domain = static_cast<std::uint32_t>(std::stoul(argv[2]));
  const wirecall::DomainParticipant participant{settings};
  std::string_view{argv[1]} == "server" ? serve(participant) : call(participant);
} catch (const std::exception& error) {
  std::cerr << "fetch_wirecall: " << error.what() << '\n';
  return 1;
}
