// worker_node [PARTICIPANTS]: serves until its input ends, in the last of so many participants. It never
// answers the id 13.

#include <unistd.h>

#include <iostream>

#include "faults/plain_worker.hpp"

int main(int argc, char** argv) {
  // Linux doubles it, to the default of net.core.rmem_default.
  const wirecall::ParticipantSettings settings{.limits = {.socket_buffer = 212'992 / 2}};
  std::vector<wirecall::DomainParticipant> participants;
  for (int i = argc > 1 ? std::stoi(argv[1]) : 1; i != 0; --i) participants.emplace_back(settings);

  wirecall::test::PlainWorker worker;
  worker.action = [](std::uint32_t id) {
    if (id != 13) return;
    std::cout << "stuck" << '\n' << std::flush;
    ::pause();
  };
  const work::WorkerSupport::Service service{
      worker, dds::rpc::ServiceParams{}.domain_participant(participants.back())};
  std::cout << "serving" << '\n' << std::flush;
  std::cin.ignore(std::numeric_limits<std::streamsize>::max());
}
