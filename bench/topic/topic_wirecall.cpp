// A wirecall writer or reader.

#include "../links/node_settings.hpp"
#include "blob.hpp"
#include "harness.hpp"

namespace bench::topic {
namespace {

using wirecall::History;
using wirecall::Reliability;

Reliability reliability_of(Delivery delivery) {
  return delivery == Delivery::best_effort ? Reliability::best_effort : Reliability::reliable;
}

void await_match(const wirecall::Endpoint& endpoint) {
  require(endpoint.wait_for_matches(1, wirecall::Duration::infinite()), "nothing matched");
  say_ready();
}

}  // namespace

void publish(Delivery delivery) {
  const wirecall::DomainParticipant participant{node_settings()};
  wirecall::DataWriter<Blob> writer{
      participant,
      name,
      {.reliability = reliability_of(delivery),
       .history = delivery == Delivery::latest ? History::keep_last(1) : History::keep_all(),
       .max_blocking_time = std::chrono::seconds{blocking_seconds}}};
  await_match(writer);
  for (Blob sample; next_sample(sample.data);) writer.write(sample);
}

void subscribe(Delivery delivery) {
  const wirecall::DomainParticipant participant{node_settings()};
  wirecall::DataReader<Blob> reader{participant, name, {.reliability = reliability_of(delivery)}};
  await_match(reader);
  for (;;) {
    if (!reader.wait_for_data(wirecall::Duration::infinite())) continue;
    for (const auto sample : reader.take()) {
      if (sample.info().valid_data) report(sample.data().data);
    }
  }
}

}  // namespace bench::topic
