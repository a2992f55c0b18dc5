// Fast DDS, used as rmw_fastrtps uses it. See ros2_peer.hpp.

#include <array>
#include <bit>
#include <cstring>
#include <mutex>
#include <set>
#include <utility>

#include <fastcdr/Cdr.h>
#include <fastdds/dds/domain/DomainParticipant.hpp>
#include <fastdds/dds/domain/DomainParticipantFactory.hpp>
#include <fastdds/dds/publisher/DataWriter.hpp>
#include <fastdds/dds/publisher/DataWriterListener.hpp>
#include <fastdds/dds/publisher/Publisher.hpp>
#include <fastdds/dds/subscriber/DataReader.hpp>
#include <fastdds/dds/subscriber/SampleInfo.hpp>
#include <fastdds/dds/subscriber/Subscriber.hpp>

#include "fastdds_transport.hpp"
#include "ros2_peer.hpp"

namespace {

namespace fast = eprosima::fastdds::dds;
namespace rtps = eprosima::fastrtps::rtps;
using peer::require;
using Numbers = std::array<std::int64_t, 2>;

/// A struct of so many int64, in this host's byte order. Anything longer, such as one with a header, ends the
/// peer.
class NumbersType : public fast::TopicDataType {
 public:
  NumbersType(const char* name, std::uint32_t count) {
    setName(name);
    m_typeSize = 4 + 8 * count;
    auto_fill_type_information(false);
    auto_fill_type_object(false);
  }

  bool serialize(void* data, rtps::SerializedPayload_t* payload) override {
    std::memcpy(payload->data, header.data(), header.size());
    std::memcpy(payload->data + header.size(), data, m_typeSize - header.size());
    payload->length = m_typeSize;
    return true;
  }

  bool deserialize(rtps::SerializedPayload_t* payload, void* data) override {
    require(payload->length == m_typeSize && std::memcmp(payload->data, header.data(), header.size()) == 0,
            "read a sample");
    std::memcpy(data, payload->data + header.size(), m_typeSize - header.size());
    return true;
  }

  std::function<std::uint32_t()> getSerializedSizeProvider(void* /*data*/) override {
    return [this] { return m_typeSize; };
  }
  void* createData() override { return new Numbers{}; }
  void deleteData(void* data) override { delete static_cast<Numbers*>(data); }
  bool getKey(void* /*data*/, rtps::InstanceHandle_t* /*handle*/, bool /*force_md5*/) override {
    return false;
  }

 private:
  static constexpr std::array<std::uint8_t, 4> header{0, std::endian::native == std::endian::little ? 1 : 0,
                                                      0, 0};
};

/// Fast CDR's own wide string, which rmw_fastrtps fills with one unit of UTF-16 for each character.
class WideType : public fast::TopicDataType {
 public:
  WideType() {
    setName("example_interfaces::msg::dds_::WString_");
    m_typeSize = 1000;
    auto_fill_type_information(false);
    auto_fill_type_object(false);
  }

  bool serialize(void* data, rtps::SerializedPayload_t* payload) override {
    eprosima::fastcdr::FastBuffer buffer{reinterpret_cast<char*>(payload->data), payload->max_size};
    Cdr out{buffer, Cdr::DEFAULT_ENDIAN, Cdr::DDS_CDR};
    out.serialize_encapsulation() << *static_cast<std::wstring*>(data);
    payload->length = static_cast<std::uint32_t>(out.getSerializedDataLength());
    return true;
  }

  bool deserialize(rtps::SerializedPayload_t* payload, void* data) override {
    eprosima::fastcdr::FastBuffer buffer{reinterpret_cast<char*>(payload->data), payload->length};
    Cdr{buffer, Cdr::DEFAULT_ENDIAN, Cdr::DDS_CDR}.read_encapsulation() >> *static_cast<std::wstring*>(data);
    return true;
  }

  std::function<std::uint32_t()> getSerializedSizeProvider(void* /*data*/) override {
    return [this] { return m_typeSize; };
  }
  void* createData() override { return new std::wstring; }
  void deleteData(void* data) override { delete static_cast<std::wstring*>(data); }
  bool getKey(void* /*data*/, rtps::InstanceHandle_t* /*handle*/, bool /*force_md5*/) override {
    return false;
  }

 private:
  using Cdr = eprosima::fastcdr::Cdr;
};

fast::DomainParticipantFactory& factory() { return *fast::DomainParticipantFactory::get_instance(); }

template <class Qos>
Qos ros_qos(Qos qos, peer::Message type) {
  const std::string hash = peer::type_hash_of(type);
  qos.user_data().setValue({hash.begin(), hash.end()});
  qos.reliability().kind = fast::RELIABLE_RELIABILITY_QOS;
  qos.durability().kind = fast::VOLATILE_DURABILITY_QOS;
  qos.history().depth = peer::history_depth;
  qos.endpoint().history_memory_policy = rtps::PREALLOCATED_WITH_REALLOC_MEMORY_MODE;
  qos.data_sharing().off();
  return qos;
}

class Relay {
 public:
  Relay(const std::string& from, const std::string& to)
      : participant_{factory().create_participant(0, peer::udp_only())} {
    require(participant_ != nullptr, "create a participant");
    const fast::TypeSupport type{new WideType};
    type.register_type(participant_);
    const auto topic = [&](const std::string& name) {
      return participant_->create_topic(name, type.get_type_name(), fast::TOPIC_QOS_DEFAULT);
    };
    writer_ = participant_->create_publisher({})->create_datawriter(
        topic(to), ros_qos(fast::DATAWRITER_QOS_DEFAULT, peer::Message::wide_string));
    reader_ = participant_->create_subscriber({})->create_datareader(
        topic(from), ros_qos(fast::DATAREADER_QOS_DEFAULT, peer::Message::wide_string));
    require(reader_ != nullptr && writer_ != nullptr, "create the endpoints");
  }
  Relay(const Relay&) = delete;
  Relay& operator=(const Relay&) = delete;
  ~Relay() {
    participant_->delete_contained_entities();
    factory().delete_participant(participant_);
  }

  void pass_on() const {
    std::wstring text;
    fast::SampleInfo info;
    if (reader_->take_next_sample(&text, &info) != ReturnCode_t::RETCODE_OK || !info.valid_data) return;
    require(writer_->write(&(text += L'!')), "publish");
  }

 private:
  fast::DomainParticipant* participant_;
  fast::DataReader* reader_ = nullptr;
  fast::DataWriter* writer_ = nullptr;
};

class Node : fast::DataWriterListener {
 public:
  Node(const std::string& requests, const std::string& replies, bool serves)
      : participant_{factory().create_participant(0, peer::udp_only())} {
    require(participant_ != nullptr, "create a participant");
    fast::Topic* const request_topic =
        topic(requests, "example_interfaces::srv::dds_::AddTwoInts_Request_", 2);
    fast::Topic* const reply_topic = topic(replies, "example_interfaces::srv::dds_::AddTwoInts_Response_", 1);
    reader_ = participant_->create_subscriber({})->create_datareader(
        serves ? request_topic : reply_topic,
        ros_qos(fast::DATAREADER_QOS_DEFAULT, serves ? peer::Message::request : peer::Message::response));
    writer_ = participant_->create_publisher({})->create_datawriter(
        serves ? reply_topic : request_topic,
        ros_qos(fast::DATAWRITER_QOS_DEFAULT, serves ? peer::Message::response : peer::Message::request),
        this);
    require(reader_ != nullptr && writer_ != nullptr, "create the endpoints");
  }
  Node(const Node&) = delete;
  Node& operator=(const Node&) = delete;
  ~Node() override {
    participant_->delete_contained_entities();
    factory().delete_participant(participant_);
  }

  void serve() {
    Numbers numbers{};
    for (fast::SampleInfo info; take(numbers, info);) {
      rtps::SampleIdentity call = info.sample_identity;
      const rtps::GUID_t named = info.related_sample_identity.writer_guid();
      if (named != rtps::GUID_t::unknown()) call.writer_guid(named);
      if (named.entityId.is_reader() &&
          !peer::within(peer::reply_patience, [&] { return readers().contains(named); }))
        continue;
      numbers[0] += numbers[1];
      write(numbers, call);
    }
  }

  bool is_service_available() {
    fast::SubscriptionMatchedStatus status;
    reader_->get_subscription_matched_status(status);
    return status.current_count > 0 && std::cmp_equal(status.current_count, readers().size());
  }

  void send(std::int64_t a, std::int64_t b) {
    rtps::SampleIdentity way_back;
    way_back.writer_guid(reader_->guid());
    last_ = write({a, b}, way_back);
  }

  std::optional<std::int64_t> take() {
    Numbers numbers{};
    fast::SampleInfo info;
    if (!take(numbers, info) || info.related_sample_identity.sequence_number() != last_) return std::nullopt;
    const rtps::GUID_t& named = info.related_sample_identity.writer_guid();
    return named == reader_->guid() || named == writer_->guid() ? std::optional{numbers[0]} : std::nullopt;
  }

 private:
  fast::Topic* topic(const std::string& name, const char* type, std::uint32_t count) const {
    fast::TypeSupport{new NumbersType{type, count}}.register_type(participant_);
    return participant_->create_topic(name, type, fast::TOPIC_QOS_DEFAULT);
  }

  bool take(Numbers& numbers, fast::SampleInfo& info) const {
    return reader_->take_next_sample(&numbers, &info) == ReturnCode_t::RETCODE_OK && info.valid_data;
  }

  rtps::SequenceNumber_t write(Numbers numbers, const rtps::SampleIdentity& related) const {
    rtps::WriteParams params;
    params.related_sample_identity(related);
    require(writer_->write(&numbers, params), "write");
    return params.sample_identity().sequence_number();
  }

  void on_publication_matched(fast::DataWriter* /*writer*/,
                              const fast::PublicationMatchedStatus& status) override {
    const std::scoped_lock lock{mutex_};
    const rtps::GUID_t reader = iHandle2GUID(status.last_subscription_handle);
    status.current_count_change > 0 ? void(readers_.insert(reader)) : void(readers_.erase(reader));
  }

  std::set<rtps::GUID_t> readers() {
    const std::scoped_lock lock{mutex_};
    return readers_;
  }

  std::mutex mutex_;
  std::set<rtps::GUID_t> readers_;
  fast::DomainParticipant* participant_;
  fast::DataReader* reader_ = nullptr;
  fast::DataWriter* writer_ = nullptr;
  rtps::SequenceNumber_t last_;
};

}  // namespace

int main(int argc, char** argv) { return peer::run_ros2<Node, Relay>(argc, argv); }
