#include "node.hpp"

namespace compat {
namespace {

using namespace std::chrono_literals;
using Client = PeerSupport::Client;

void require(bool is_right, const std::string& what) {
  if (!is_right) throw std::runtime_error{"this check failed: " + what};
}

template <class Error, class Call>
Error thrown_by(const std::string& what, const Call& call) {
  try {
    call();
  } catch (const Error& error) {
    return error;
  }
  throw std::runtime_error{"nothing was thrown by " + what};
}

void check_results(Client& client) {
  require(client.add(3, 4) == 7, "a result");
  require(client.get_discovered_service_instances() == std::vector<std::string>{"only"}, "the instance name");
  std::int32_t number = 17;
  std::int32_t rest = 0;
  client.divide(number, 5, rest);
  require(number == 3 && rest == 2, "inout and out parameters");
  client.label("left");
  require(client.label() == "left", "an attribute");

  std::vector<dds::rpc::future<std::int32_t>> sums(200);
  for (std::int32_t i = 0; auto& sum : sums) sum = client.add_async(i++, 1000);
  for (std::int32_t i = 0; auto& sum : sums) require(sum.get() == 1000 + i++, "many calls at once");

  Bytes large(1'000'003);
  for (std::size_t i = 0; i < large.size(); ++i) large[i] = static_cast<std::uint8_t>(i % 251);
  require(client.reverse(large) == Bytes(large.rbegin(), large.rend()), "a payload of many fragments");
}

void check_exceptions(Client& client) {
  std::int32_t number = 17;
  std::int32_t rest = 0;
  const auto refused = thrown_by<Refused>("a division by zero", [&] { client.divide(number, 0, rest); });
  require(refused.why == "division by zero" && refused.code == 17, "the members of an exception");
  thrown_by<dds::rpc::RemoteUnsupportedError>("a remote error", [&] { client.crash(); });
}

/// These feeds are longer than the window, so they need credit, and their operation is that of a base.
void check_feeds(CounterSupport::Client& base, Client& derived) {
  std::int32_t next = 0;
  for (const std::int32_t it : base.count(500, false)) require(it == next++, "the order of a feed");
  require(next == 500, "the length of a feed");

  next = 0;
  const auto refused = thrown_by<Refused>("a feed that fails", [&] {
    for (const std::int32_t it : derived.count(100, true)) require(it == next++, "the order of a feed");
  });
  require(next == 100 && refused.code == 100, "the results before a feed's exception");
}

/// The deadlines are so far off that only a cancellation can end these at the server.
void check_cancellation(Client& client) {
  std::stop_source stop;
  auto held = client.with({.timeout = 1h, .stop_token = stop.get_token()}).hold_async();
  require(client.next_event() == "hold began", "the start of a long call");
  stop.request_stop();
  thrown_by<wirecall::CancelledError>("a cancelled call", [&] { held.get(); });
  require(client.next_event() == "hold ended", "the cancellation of a call at the server");

  {
    auto ticks = client.with({.timeout = 1h}).ticks();
    for (std::int32_t i = 0; i < 100; ++i) require(ticks.next() == i, "an endless feed");
  }
  require(client.next_event() == "ticks ended", "the cancellation of a feed at the server");
}

/// A service that pauses may announce itself anew, which must not cost the client its call.
void check_pause_and_topics(const wirecall::DomainParticipant& participant, const std::string& name,
                            Client& client) {
  client.rest();
  // The pool's other thread may have been about to take a request when the service paused.
  const auto may_slip_through = client.add_async(0, 0);
  auto sum = client.add_async(20, 22);
  require(sum.wait_for(300ms) == std::future_status::timeout, "that a paused service runs no call");

  constexpr auto kept = wirecall::Durability::transient_local;
  wirecall::DataWriter<Note> notes{participant, name, {.durability = kept}};
  wirecall::DataReader<Note> answers{participant, name + answer_suffix, {.durability = kept}};
  notes.write({7, "hello"});
  require(answers.wait_for_data(20s), "the arrival of a topic's sample");
  for (const auto answer : answers.take())
    require(answer.data().id == 8 && answer.data().text == "hello back", "a topic's sample");
  require(sum.get() == 42, "a call that waited for a paused service");
}

}  // namespace

void run_client(const std::string& name) {
  const wirecall::DomainParticipant participant;
  const auto params =
      dds::rpc::ClientParams{}.domain_participant(participant).service_name(name).timeout(20s);
  Client client{params};
  CounterSupport::Client base{params};
  check_results(client);
  check_exceptions(client);
  check_feeds(base, client);
  check_cancellation(client);
  check_pause_and_topics(participant, name, client);
  client.quit();
}

}  // namespace compat
