// What a call can do beyond asking and answering. One process has both ends, to show them side by side.

#include <iostream>
#include <map>

#include "bakery.hpp"

using namespace std::chrono_literals;
using Client = bakery::OvenSupport::Client;
using Service = bakery::OvenSupport::Service;

namespace {

class Oven : public bakery::Oven {
 public:
  explicit Oven(std::int32_t degrees) : degrees_{degrees} {}

  void bake(std::string& bread, const std::string& dough) override {
    // Sourdough takes longer than any caller waits.
    const wirecall::CallContext call = wirecall::this_call();
    std::mutex mutex;
    std::unique_lock lock{mutex};
    std::condition_variable_any{}.wait(lock, call.stop_token(), [&] { return dough != "sourdough"; });
    bread = dough + " bread";
  }

  std::int32_t temperature() override { return degrees_; }

  wirecall::Feed<std::int32_t> heat(std::int32_t degrees) override {
    for (std::int32_t now = degrees_; now <= degrees; now += 10) co_yield now;
  }

 private:
  std::int32_t degrees_;
};

/// Bakes two at a time, so the first reply has to wait for the second request.
class BatchOven : public bakery::OvenAsync {
 public:
  dds::rpc::future<std::string> bake_async(const std::string& dough) override {
    dds::rpc::future<std::string> bread =
        tray_.emplace_back(dough, dds::rpc::promise<std::string>{}).second.get_future();
    if (tray_.size() == 2) {
      for (auto& [kind, promise] : std::exchange(tray_, {})) promise.set_value(kind + " bread");
    }
    return bread;
  }

  dds::rpc::future<std::int32_t> temperature_async() override { return wirecall::ready(250); }
  wirecall::Feed<std::int32_t> heat_async(std::int32_t degrees) override { co_yield degrees; }

 private:
  std::vector<std::pair<std::string, dds::rpc::promise<std::string>>> tray_;
};

void give_up(Client& client) {
  try {
    client.with({.timeout = 200ms}).bake("sourdough");
  } catch (const dds::core::TimeoutError& error) {
    const bool may_have_run = wirecall::fate_of(error) == wirecall::Fate::may_have_run;
    std::cout << "deadline: " << (may_have_run ? "may have run" : "safe to repeat") << '\n';
  }

  std::stop_source stop;
  auto bread = client.with({.stop_token = stop.get_token()}).bake_async("sourdough");
  stop.request_stop();
  try {
    bread.get();
  } catch (const wirecall::CancelledError&) {
    std::cout << "cancelled\n";
  }
}

void reply_later() {
  BatchOven oven;
  const Service service{oven, dds::rpc::ServiceParams{}.service_name("Batch")};
  Client client{dds::rpc::ClientParams{}.service_name("Batch")};
  auto first = client.bake_async("rye");
  std::cout << "later: " << client.bake("wheat") << ", " << first.get() << '\n';
}

}  // namespace

int main() try {
  Oven cool{180};
  Oven hot{220};
  dds::rpc::Server server{dds::rpc::ServerParams{}.pool(4)};
  Service left{cool, server, dds::rpc::ServiceParams{}.instance_name("left")};
  const Service right{hot, server, dds::rpc::ServiceParams{}.instance_name("right")};

  Client client{dds::rpc::ClientParams{}.timeout(20s).balancing(wirecall::Balancing::round_robin)};
  client.wait_for_services(2);
  std::cout << "in turn: " << client.temperature() + client.temperature() << '\n';

  std::map<std::string, std::int32_t> degrees;
  for (auto& [name, result] :
       wirecall::call_all(client, [](Client& one) { return one.temperature_async(); })) {
    degrees[name] = result.get();
  }
  std::cout << "all: " << degrees["left"] << ' ' << degrees["right"] << '\n';

  give_up(client);
  reply_later();

  left.drain(5s);
  std::cout << "after a drain: " << client.temperature() << '\n';

  for (const std::int32_t now : client.heat(240)) std::cout << "feed: " << now << '\n';
} catch (const dds::core::Exception& error) {
  std::cerr << "bakery: " << error.what() << '\n';
  return 1;
}
