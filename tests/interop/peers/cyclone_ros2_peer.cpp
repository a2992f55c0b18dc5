// Cyclone DDS, used as rmw_cyclonedds uses it. See ros2_peer.hpp.

#include <algorithm>
#include <array>
#include <cstring>
#include <set>
#include <vector>

#include <dds/dds.h>

#include "ros2.h"
#include "ros2_peer.hpp"

namespace {

using peer::require;
using Request = example_interfaces_srv_dds__AddTwoInts_Request_;
using Response = example_interfaces_srv_dds__AddTwoInts_Response_;

/// The value of `key` in an endpoint's USER_DATA, which it frees. Empty if there is none.
std::string id_in(dds_builtintopic_endpoint_t* endpoint, const std::string& key) {
  if (endpoint == nullptr) return {};
  void* bytes = nullptr;
  std::size_t size = 0;
  const std::string text = dds_qget_userdata(endpoint->qos, &bytes, &size) && size != 0
                               ? ";" + std::string(static_cast<char*>(bytes), size)
                               : "";
  dds_free(bytes);
  dds_builtintopic_free_endpoint(endpoint);
  const std::size_t start = text.find(";" + key + "=");
  return start == std::string::npos ? "" : text.substr(start + 1, text.find(';', start + 1) - start - 1);
}

/// `create` is dds_create_reader or dds_create_writer.
dds_entity_t endpoint(decltype(&dds_create_reader) create, dds_entity_t topic, const std::string& user_data) {
  dds_qos_t* const qos = dds_create_qos();
  dds_qset_reliability(qos, DDS_RELIABILITY_RELIABLE, DDS_INFINITY);
  dds_qset_history(qos, DDS_HISTORY_KEEP_LAST, peer::history_depth);
  dds_qset_userdata(qos, user_data.data(), user_data.size());
  const dds_entity_t entity = create(dds_get_participant(topic), topic, qos, nullptr);
  dds_delete_qos(qos);
  require(entity > 0, "create an endpoint");
  return entity;
}

class Relay {
 public:
  Relay(const std::string& from, const std::string& to) {
    const dds_entity_t participant = dds_create_participant(DDS_DOMAIN_DEFAULT, nullptr, nullptr);
    const auto topic = [&](const std::string& name) {
      return dds_create_topic(participant, &example_interfaces_msg_dds__WString__desc, name.c_str(), nullptr,
                              nullptr);
    };
    writer_ = endpoint(&dds_create_writer, topic(to), peer::type_hash_of(peer::Message::wide_string));
    reader_ = endpoint(&dds_create_reader, topic(from), peer::type_hash_of(peer::Message::wide_string));
  }
  Relay(const Relay&) = delete;
  Relay& operator=(const Relay&) = delete;
  ~Relay() { dds_delete(DDS_CYCLONEDDS_HANDLE); }

  void pass_on() const {
    void* loan = nullptr;
    dds_sample_info_t info{};
    if (dds_take(reader_, &loan, &info, 1, 1) != 1) return;
    auto message = *static_cast<example_interfaces_msg_dds__WString_*>(loan);
    std::vector<std::uint32_t> units{message.data._buffer, message.data._buffer + message.data._length};
    units.push_back('!');
    message.data._buffer = units.data();
    message.data._maximum = ++message.data._length;
    require(!info.valid_data || dds_write(writer_, &message) == 0, "publish");
    dds_return_loan(reader_, &loan, 1);
  }

 private:
  dds_entity_t writer_ = 0;
  dds_entity_t reader_ = 0;
};

class Node {
 public:
  Node(const std::string& requests, const std::string& replies, bool serves) {
    const dds_entity_t participant = dds_create_participant(DDS_DOMAIN_DEFAULT, nullptr, nullptr);
    const dds_entity_t request_topic =
        dds_create_topic(participant, &example_interfaces_srv_dds__AddTwoInts_Request__desc, requests.c_str(),
                         nullptr, nullptr);
    const dds_entity_t reply_topic =
        dds_create_topic(participant, &example_interfaces_srv_dds__AddTwoInts_Response__desc, replies.c_str(),
                         nullptr, nullptr);
    const std::string id =
        (serves ? "serviceid= 1.10." : "clientid= 1.10.") + std::to_string(::getpid()) + ". 1;";
    const dds_entity_t of_replies = endpoint(serves ? &dds_create_writer : &dds_create_reader, reply_topic,
                                             id + peer::type_hash_of(peer::Message::response));
    const dds_entity_t of_requests = endpoint(serves ? &dds_create_reader : &dds_create_writer, request_topic,
                                              id + peer::type_hash_of(peer::Message::request));
    writer_ = serves ? of_replies : of_requests;
    reader_ = serves ? of_requests : of_replies;
    require(dds_get_instance_handle(writer_, &own_id_) == 0, "get the writer's handle");
  }
  Node(const Node&) = delete;
  Node& operator=(const Node&) = delete;
  ~Node() { dds_delete(DDS_CYCLONEDDS_HANDLE); }

  void serve() const {
    Request request{};
    for (dds_sample_info_t info{}; take(&request, info);) {
      const std::string client =
          id_in(dds_get_matched_publication_data(reader_, info.publication_handle), "clientid");
      if (!client.empty() &&
          !peer::within(peer::reply_patience, [&] { return readers_ids("clientid").contains(client); }))
        continue;
      const Response response{request.client, request.number, request.a + request.b};
      require(dds_write(writer_, &response) == 0, "reply");
    }
  }

  bool is_service_available() const {
    const auto readers = readers_ids("serviceid");
    const auto writers =
        ids_of(reader_, &dds_get_matched_publications, &dds_get_matched_publication_data, "serviceid");
    return std::ranges::find_first_of(readers, writers) != readers.end();
  }

  void send(std::int64_t a, std::int64_t b) {
    const Request request{own_id_, ++number_, a, b};
    require(dds_write(writer_, &request) == 0, "call");
  }

  std::optional<std::int64_t> take() const {
    Response response{};
    dds_sample_info_t info{};
    return take(&response, info) && response.client == own_id_ && response.number == number_
               ? std::optional{response.sum}
               : std::nullopt;
  }

 private:
  bool take(void* sample, dds_sample_info_t& info) const {
    return dds_take(reader_, &sample, &info, 1, 1) == 1 && info.valid_data;
  }

  static std::set<std::string> ids_of(dds_entity_t own, decltype(&dds_get_matched_publications) list,
                                      decltype(&dds_get_matched_publication_data) describe,
                                      const std::string& key) {
    std::array<dds_instance_handle_t, 64> handles{};
    const int count = std::min<int>(list(own, handles.data(), handles.size()), handles.size());
    std::set<std::string> ids;
    std::for_each_n(handles.begin(), count,
                    [&](dds_instance_handle_t it) { ids.insert(id_in(describe(own, it), key)); });
    return ids;
  }
  std::set<std::string> readers_ids(const std::string& key) const {
    return ids_of(writer_, &dds_get_matched_subscriptions, &dds_get_matched_subscription_data, key);
  }

  dds_entity_t writer_ = 0;
  dds_entity_t reader_ = 0;
  dds_instance_handle_t own_id_ = 0;
  std::int64_t number_ = 0;
};

}  // namespace

int main(int argc, char** argv) { return peer::run_ros2<Node, Relay>(argc, argv); }
