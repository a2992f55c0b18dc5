// What wirecall does with many of something.
//
//   crowd idle DOMAIN        100 clients that have each made one call, and 1,000 other endpoints, until its
//   input ends crowd endpoints COUNT    so many services with a client each, and one call to each crowd calls
//   COUNT        so many calls that are all outstanding at once
//
// The last two print the microseconds and the bytes of heap that it took.

#include <malloc.h>

#include <iostream>

#include "echo.hpp"

namespace {

using Client = echo::EchoSupport::Client;
using Service = echo::EchoSupport::Service;
using dds::rpc::ClientParams;
using dds::rpc::ServiceParams;
using wirecall::DomainParticipant;

struct Echo : echo::Echo {
  void echo(::echo::Bytes& /*data*/) override {}
};

void stand_by(std::uint32_t domain) {
  std::vector<Client> clients;
  std::vector<wirecall::DataWriter<echo::Echo_Request>> writers;
  for (int i = 0; i < 100; ++i) {
    const DomainParticipant participant{{.domain = domain}};
    clients.emplace_back(ClientParams{}.domain_participant(participant)).echo_async({}).get();
    for (int k = 0; k < 10; ++k) writers.emplace_back(participant, "Other" + std::to_string(10 * i + k));
  }
  std::cout << "ready\n" << std::flush;
  std::cin.ignore();
}

class Meter {
 public:
  void note_memory() { bytes_ = heap() - heap_before_; }
  void print() const {
    std::cout << std::chrono::duration<double, std::micro>{Clock::now() - start_}.count() << ' ' << bytes_
              << '\n'
              << std::flush;
  }

 private:
  using Clock = std::chrono::steady_clock;

  static std::size_t heap() {
    const struct mallinfo2 info = ::mallinfo2();
    return info.uordblks + info.hblkhd;
  }

  std::size_t heap_before_ = heap();
  std::size_t bytes_ = 0;
  Clock::time_point start_ = Clock::now();
};

void scale(bool endpoints, std::size_t count) {
  const DomainParticipant host{{.domain = 99}};
  const DomainParticipant home{{.domain = 99}};
  Echo object;
  dds::rpc::Server server{dds::rpc::ServerParams{}.pool(1)};
  std::vector<Service> services{Service{object, server, ServiceParams{}.domain_participant(host)}};
  std::vector<Client> clients{Client{ClientParams{}.domain_participant(home)}};
  std::vector<dds::rpc::future<echo::Echo_echo_Out>> calls;
  clients.front().echo_async({}).get();
  services.front().pause();

  Meter meter;
  for (std::size_t i = 0; i < count; ++i) {
    if (endpoints) {
      const std::string name = std::to_string(i);
      services.emplace_back(object, server, ServiceParams{}.domain_participant(host).service_name(name));
      clients.emplace_back(ClientParams{}.domain_participant(home).service_name(name));
    }
    calls.push_back(clients.back().echo_async(echo::Bytes(16)));
  }
  if (!endpoints) meter.note_memory();
  services.front().resume();
  for (auto& call : calls) call.get();
  if (endpoints) meter.note_memory();
  meter.print();
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> arguments{argv + 1, argv + argc};
  const auto number = static_cast<std::uint32_t>(std::stoul(arguments.at(1)));
  arguments[0] == "idle" ? stand_by(number) : scale(arguments[0] == "endpoints", number);
} catch (const std::exception& error) {
  std::cerr << "crowd: " << error.what() << '\n';
  return 1;
}
