#pragma once

#include <deque>

#include <gtest/gtest.h>

#include "common/simulation.hpp"
#include "common/types.hpp"
#include "dds/expect.hpp"
#include "work.hpp"

namespace wirecall::test {

using dds::rpc::ClientParams;
using dds::rpc::future;
using dds::rpc::ServiceParams;
using Client = work::WorkerSupport::Client;
using Service = work::WorkerSupport::Service;
using Ids = std::vector<std::uint32_t>;

/// A worker that answers at once or, while it `holds`, when it is told to. `Done::data` is the request's,
/// reversed.
struct Desk : work::WorkerAsync {
  struct Held {
    dds::rpc::promise<work::Done> promise;
    work::Done answer;
    CallContext call;
  };

  future<work::Done> run_async(std::uint32_t id, const work::Bytes& data) override;
  future<work::Done> look_async(std::uint32_t id) override { return run_async(id, {}); }
  Feed<std::uint32_t> count_async(std::uint32_t end) override;

  void release();

  std::string name;
  bool holds = false;
  /// Runs first in each call.
  std::function<void(std::uint32_t id)> action;
  /// In place of counting.
  std::function<Feed<std::uint32_t>()> make_feed;

  Ids begun;
  std::deque<Held> held;
  std::uint32_t counted = 0;
  int live_feeds = 0;

 private:
  Feed<std::uint32_t> count_up(std::uint32_t end);
};

/// A desk on a host of its own.
struct Instance : Desk {
  Instance(Simulation& network, std::string instance_name, const ParticipantSettings& settings = {},
           const Simulation::Host& host = {});

  SimParticipant participant;
  Service service;
};

/// What a call threw.
struct Ending {
  std::string what;
  std::optional<Fate> fate;
};

template <class Error>
Ending ending_of(const std::function<void()>& call) {
  try {
    call();
  } catch (const Error& error) {
    return {error.what(), fate_of(error)};
  }
  return {"nothing was thrown"};
}

template <class Future>
bool is_ready(const Future& result, Duration max_wait = {}) {
  return result.wait_for(max_wait) == std::future_status::ready;
}

/// A client on a simulated network.
class WithClient : public testing::Test {
 protected:
  Client new_client(const ClientParams& params = {}, const ParticipantSettings& settings = {});
  /// The virtual time that a call takes.
  rtps::Nanoseconds timed_call(Client& caller);
  void settle() { network.run_for(100ms); }

  Simulation network;
  SimParticipant home = network.add();
  Client client{ClientParams{}.domain_participant(home)};
};

}  // namespace wirecall::test

/// Expects the expression to throw that class, with that `Fate` and with `text` in its message.
#define EXPECT_ENDING(Class, fate_name, text, ...)                                                 \
  do {                                                                                             \
    const auto ending = wirecall::test::ending_of<Class>([&] { static_cast<void>(__VA_ARGS__); }); \
    EXPECT_EQ(ending.fate, wirecall::Fate::fate_name) << ending.what;                              \
    EXPECT_NE(ending.what.find(text), std::string::npos) << ending.what;                           \
  } while (false)
