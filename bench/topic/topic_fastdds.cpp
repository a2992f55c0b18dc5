// A Fast DDS writer or reader with the default configuration, but only over UDP.

#include <thread>

#include <fastdds/dds/domain/DomainParticipant.hpp>
#include <fastdds/dds/domain/DomainParticipantFactory.hpp>
#include <fastdds/dds/publisher/DataWriter.hpp>
#include <fastdds/dds/publisher/Publisher.hpp>
#include <fastdds/dds/subscriber/DataReader.hpp>
#include <fastdds/dds/subscriber/SampleInfo.hpp>
#include <fastdds/dds/subscriber/Subscriber.hpp>

#include "../../tests/interop/peers/fastdds_transport.hpp"
#include "blobPubSubTypes.h"
#include "harness.hpp"

namespace bench::topic {
namespace {

namespace fast = eprosima::fastdds::dds;

constexpr std::chrono::milliseconds poll_interval{5};

struct Node {
  Node() {
    require(participant != nullptr, "cannot create a participant");
    fast::TypeSupport{new BlobPubSubType}.register_type(participant);
    topic = participant->create_topic(name, "Blob", fast::TOPIC_QOS_DEFAULT);
  }

  fast::DomainParticipant* participant =
      fast::DomainParticipantFactory::get_instance()->create_participant(0, peer::udp_only());
  fast::Topic* topic = nullptr;
};

template <class Qos>
Qos qos_for(Delivery delivery) {
  Qos qos;
  qos.reliability().kind =
      delivery == Delivery::best_effort ? fast::BEST_EFFORT_RELIABILITY_QOS : fast::RELIABLE_RELIABILITY_QOS;
  qos.reliability().max_blocking_time = {blocking_seconds, 0};
  qos.durability().kind = fast::VOLATILE_DURABILITY_QOS;
  qos.history().kind = fast::KEEP_ALL_HISTORY_QOS;
  // Without this, a sample cannot be larger than the generator's guess at an unbounded sequence.
  qos.endpoint().history_memory_policy = eprosima::fastrtps::rtps::PREALLOCATED_WITH_REALLOC_MEMORY_MODE;
  return qos;
}

}  // namespace

void publish(Delivery delivery) {
  const Node node;
  auto qos = qos_for<fast::DataWriterQos>(delivery);
  if (delivery == Delivery::latest) qos.history().kind = fast::KEEP_LAST_HISTORY_QOS;
  auto* const writer =
      node.participant->create_publisher(fast::PUBLISHER_QOS_DEFAULT)->create_datawriter(node.topic, qos);
  require(writer != nullptr, "cannot create the writer");
  for (fast::PublicationMatchedStatus status; status.current_count == 0;
       std::this_thread::sleep_for(poll_interval))
    writer->get_publication_matched_status(status);
  say_ready();
  for (Blob sample; next_sample(sample.data());) require(writer->write(&sample), "cannot write");
}

void subscribe(Delivery delivery) {
  const Node node;
  auto* const reader = node.participant->create_subscriber(fast::SUBSCRIBER_QOS_DEFAULT)
                           ->create_datareader(node.topic, qos_for<fast::DataReaderQos>(delivery));
  require(reader != nullptr, "cannot create the reader");
  for (fast::SubscriptionMatchedStatus status; status.current_count == 0;
       std::this_thread::sleep_for(poll_interval))
    reader->get_subscription_matched_status(status);
  say_ready();
  for (Blob sample;;) {
    reader->wait_for_unread_message({blocking_seconds, 0});
    for (fast::SampleInfo info; reader->take_next_sample(&sample, &info) == ReturnCode_t::RETCODE_OK;) {
      if (info.valid_data) report(sample.data());
    }
  }
}

}  // namespace bench::topic
