#include "faults/desk.hpp"

namespace wirecall::test {

future<work::Done> Desk::run_async(std::uint32_t id, const work::Bytes& data) {
  begun.push_back(id);
  if (action) action(id);
  work::Done answer{name, id, reversed(data)};
  if (!holds) return ready(std::move(answer));
  held.push_back({{}, std::move(answer), this_call()});
  return held.back().promise.get_future();
}

Feed<std::uint32_t> Desk::count_async(std::uint32_t end) { return make_feed ? make_feed() : count_up(end); }

Feed<std::uint32_t> Desk::count_up(std::uint32_t end) {
  ++live_feeds;
  const std::unique_ptr<int, void (*)(int*)> life{&live_feeds, [](int* count) { --*count; }};
  for (std::uint32_t i = 0; i < end; ++i) {
    if (action) action(i);
    ++counted;
    co_yield i;
  }
}

void Desk::release() {
  holds = false;
  for (Held& call : std::exchange(held, {})) call.promise.set_value(std::move(call.answer));
}

Instance::Instance(Simulation& network, std::string instance_name, const ParticipantSettings& settings,
                   const Simulation::Host& host)
    : participant{network.add(settings, host)},
      service{static_cast<Desk&>(*this),
              ServiceParams{}.domain_participant(participant).instance_name(instance_name)} {
  name = std::move(instance_name);
}

Client WithClient::new_client(const ClientParams& params, const ParticipantSettings& settings) {
  return Client{ClientParams{params}.domain_participant(network.add(settings))};
}

rtps::Nanoseconds WithClient::timed_call(Client& caller) {
  const rtps::Instant start = network.now();
  EXPECT_EQ(caller.run(0, {1, 2}).data, (Octets{2, 1}));
  return network.now() - start;
}

}  // namespace wirecall::test
