// A service and its client on one io_context, with no other thread.

#include <iostream>

#include <wirecall/asio.hpp>

// After wirecall's, which sets Asio up for clang.
#include <asio/steady_timer.hpp>

#include "bakery.hpp"

using namespace std::chrono_literals;

namespace {

class Oven : public bakery::OvenAsync {
 public:
  explicit Oven(asio::io_context& loop) : loop_{loop} {}

  dds::rpc::future<std::string> bake_async(const std::string& dough) override {
    return wirecall::spawn(loop_, bake(dough));
  }
  dds::rpc::future<std::int32_t> temperature_async() override { return wirecall::ready(220); }
  wirecall::Feed<std::int32_t> heat_async(std::int32_t degrees) override { co_yield degrees; }

 private:
  asio::awaitable<std::string> bake(const std::string& dough) {
    asio::steady_timer timer{loop_, 10ms};
    co_await timer.async_wait(asio::use_awaitable);
    co_return dough + " bread";
  }

  asio::io_context& loop_;
};

asio::awaitable<void> shop(wirecall::DomainParticipant participant) {
  bakery::OvenSupport::Client client{dds::rpc::ClientParams{}.domain_participant(std::move(participant))};
  const std::string bread = co_await wirecall::async_get(client.bake_async("rye"));
  std::cout << bread << '\n';

  wirecall::Feed<std::int32_t> feed = client.heat(240);
  while (const auto degrees = co_await wirecall::async_next(feed)) std::cout << *degrees << '\n';
}

}  // namespace

int main() try {
  asio::io_context loop;
  wirecall::DomainParticipant participant = wirecall::participant_on(loop);
  Oven oven{loop};
  const bakery::OvenSupport::Service service{oven, dds::rpc::ServiceParams{}.domain_participant(participant)};

  asio::co_spawn(loop, shop(participant), [&](const std::exception_ptr& error) {
    participant.close();  // and so the loop runs out of work
    if (error) std::rethrow_exception(error);
  });
  loop.run();
} catch (const dds::core::Exception& error) {
  std::cerr << "bakery: " << error.what() << '\n';
  return 1;
}
