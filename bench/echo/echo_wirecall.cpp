// The generated Client and Service, with default settings. It is built once for each mapping.

#include <deque>

#include "echo.hpp"
#include "harness.hpp"

namespace bench {
namespace {

class Caller final : public Client {
 public:
  explicit Caller(std::uint32_t domain)
      : client_{
            dds::rpc::ClientParams{}.domain_participant(wirecall::DomainParticipant{{.domain = domain}})} {}

  Mark call(Bytes& payload) override {
    client_.echo(payload);
    return mark_of(payload);
  }

  void send(Bytes& payload) override { pending_.push_back(client_.echo_async(payload)); }

  std::optional<Mark> receive(std::chrono::nanoseconds /*max_wait*/) override {
    const Mark mark = mark_of(pending_.front().get().data);
    pending_.pop_front();
    return mark;
  }

 private:
  echo::EchoSupport::Client client_;
  std::deque<dds::rpc::future<echo::Echo_echo_Out>> pending_;
};

}  // namespace

void serve(std::uint32_t address) {
  struct : echo::Echo {
    void echo(Bytes& /*data*/) override {}
  } object;
  dds::rpc::Server server;
  const echo::EchoSupport::Service service{
      object, server,
      dds::rpc::ServiceParams{}.domain_participant(wirecall::DomainParticipant{{.domain = address}})};
  say_ready();
  server.run();
}

std::unique_ptr<Client> connect(std::uint32_t address) { return std::make_unique<Caller>(address); }

}  // namespace bench
