// Fast DDS over UDP, or with ECHO_SHM set over shared memory. The server replies from its listener.

#include <cstdio>

#include <fastdds/dds/domain/DomainParticipant.hpp>
#include <fastdds/dds/domain/DomainParticipantFactory.hpp>
#include <fastdds/dds/publisher/DataWriter.hpp>
#include <fastdds/dds/publisher/Publisher.hpp>
#include <fastdds/dds/subscriber/DataReader.hpp>
#include <fastdds/dds/subscriber/SampleInfo.hpp>
#include <fastdds/dds/subscriber/Subscriber.hpp>
#include <fastdds/rtps/transport/shared_mem/SharedMemTransportDescriptor.h>

#include "../../tests/interop/peers/fastdds_transport.hpp"
#include "blobPubSubTypes.h"
#include "harness.hpp"

namespace bench {
namespace {

namespace fast = eprosima::fastdds::dds;

fast::DomainParticipantQos participant_qos() {
  fast::DomainParticipantQos qos = peer::udp_only();
  auto& udp = dynamic_cast<eprosima::fastdds::rtps::SocketTransportDescriptor&>(
      *qos.transport().user_transports.front());
  if (!keeps_defaults()) udp.receiveBufferSize = udp.sendBufferSize = 4 << 20;
  keep_large_blocks();
  if (std::getenv("ECHO_SHM") != nullptr) {
    const auto memory = std::make_shared<eprosima::fastdds::rtps::SharedMemTransportDescriptor>();
    memory->segment_size(16 << 20);
    qos.transport().user_transports.push_back(memory);
  }
  return qos;
}

template <class Qos>
Qos reliable() {
  Qos qos;
  qos.reliability().kind = fast::RELIABLE_RELIABILITY_QOS;
  qos.durability().kind = fast::VOLATILE_DURABILITY_QOS;
  qos.history().kind = fast::KEEP_ALL_HISTORY_QOS;
  qos.endpoint().history_memory_policy = eprosima::fastrtps::rtps::PREALLOCATED_WITH_REALLOC_MEMORY_MODE;
  return qos;
}

struct Endpoints {
  Endpoints(std::uint32_t domain, const char* written, const char* read)
      : participant{
            fast::DomainParticipantFactory::get_instance()->create_participant(domain, participant_qos())} {
    require(participant != nullptr, "cannot create a participant");
    fast::TypeSupport{new BlobPubSubType}.register_type(participant);
    const auto topic = [&](const char* name) {
      return participant->create_topic(name, "Blob", fast::TOPIC_QOS_DEFAULT);
    };
    auto writer_qos = reliable<fast::DataWriterQos>();
    writer_qos.reliability().max_blocking_time = {10, 0};
    auto reader_qos = reliable<fast::DataReaderQos>();
    if (!keeps_defaults()) {
      writer_qos.reliable_writer_qos().times.heartbeatPeriod = {0, 5'000'000};
      writer_qos.reliable_writer_qos().times.nackResponseDelay = {0, 0};
      reader_qos.reliable_reader_qos().times.heartbeatResponseDelay = {0, 0};
    }
    writer = participant->create_publisher(fast::PUBLISHER_QOS_DEFAULT)
                 ->create_datawriter(topic(written), writer_qos);
    reader = participant->create_subscriber(fast::SUBSCRIBER_QOS_DEFAULT)
                 ->create_datareader(topic(read), reader_qos);
    require(writer != nullptr && reader != nullptr, "cannot create the endpoints");
  }

  /// Into `sample`, whose memory is used again.
  bool take() {
    for (fast::SampleInfo info; reader->take_next_sample(&sample, &info) == ReturnCode_t::RETCODE_OK;) {
      if (info.valid_data) return true;
    }
    return false;
  }

  fast::DomainParticipant* participant;
  fast::DataWriter* writer = nullptr;
  fast::DataReader* reader = nullptr;
  Blob sample;
};

class Caller final : public Client {
 public:
  explicit Caller(std::uint32_t domain) : ends_{domain, "Request", "Reply"} {}
  ~Caller() override {
    ends_.participant->delete_contained_entities();
    fast::DomainParticipantFactory::get_instance()->delete_participant(ends_.participant);
  }

  void send(Bytes& payload) override {
    request_.data().swap(payload);
    require(ends_.writer->write(&request_), "cannot write");
    request_.data().swap(payload);
  }

  std::optional<Mark> receive(std::chrono::nanoseconds max_wait) override {
    const eprosima::fastrtps::Duration_t length{std::chrono::duration<long double>{max_wait}.count()};
    while (!ends_.take()) {
      if (!ends_.reader->wait_for_unread_message(length)) return std::nullopt;
    }
    return mark_of(ends_.sample.data());
  }

 private:
  Endpoints ends_;
  Blob request_;
};

}  // namespace

void serve(std::uint32_t address) {
  struct Echo : fast::DataReaderListener, Endpoints {
    using Endpoints::Endpoints;
    void on_data_available(fast::DataReader* /*reader*/) override {
      while (take()) writer->write(&sample);
    }
  } echo{address, "Reply", "Request"};
  echo.reader->set_listener(&echo, fast::StatusMask::data_available());
  say_ready();
  // It ends with its input, since shared memory leaves files behind when it is killed.
  while (std::getchar() != EOF) {
  }
  echo.participant->delete_contained_entities();
  fast::DomainParticipantFactory::get_instance()->delete_participant(echo.participant);
}

std::unique_ptr<Client> connect(std::uint32_t address) { return std::make_unique<Caller>(address); }

}  // namespace bench
