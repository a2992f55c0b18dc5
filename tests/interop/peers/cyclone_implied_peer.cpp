#include <cstring>
#include <map>

#include <dds/dds.h>

#include "cyclone_implied.h"
#include "implied_peer.hpp"

namespace {

dds_entity_t checked(dds_entity_t result) {
  if (result < 0) throw std::runtime_error{dds_strretcode(result)};
  return result;
}

/// A reader of one topic and a writer of another.
class Ends {
 public:
  Ends(const dds_topic_descriptor_t& in_type, const char* in, const dds_topic_descriptor_t& out_type,
       const char* out, dds_durability_kind_t durability) {
    const dds_entity_t participant = checked(dds_create_participant(0, nullptr, nullptr));
    dds_qos_t* qos = dds_create_qos();
    dds_qset_reliability(qos, DDS_RELIABILITY_RELIABLE, DDS_SECS(20));
    dds_qset_history(qos, DDS_HISTORY_KEEP_ALL, 0);
    dds_qset_durability(qos, durability);
    dds_qset_durability_service(qos, 0, DDS_HISTORY_KEEP_ALL, 0, -1, -1, -1);
    reader_ = checked(dds_create_reader(
        participant, checked(dds_create_topic(participant, &in_type, in, nullptr, nullptr)), qos, nullptr));
    writer_ = checked(dds_create_writer(
        participant, checked(dds_create_topic(participant, &out_type, out, nullptr, nullptr)), qos, nullptr));
    dds_delete_qos(qos);
    checked(dds_set_status_mask(reader_, DDS_DATA_AVAILABLE_STATUS));
    checked(dds_set_status_mask(writer_, DDS_PUBLICATION_MATCHED_STATUS));
  }

  void wait_for_service() const { wait(writer_); }

  /// Valid until the next.
  const void* take() {
    if (sample_ != nullptr) dds_return_loan(reader_, &sample_, 1);
    for (dds_sample_info_t info{};; wait(reader_)) {
      sample_ = nullptr;
      if (checked(dds_take(reader_, &sample_, &info, 1, 1)) == 0) continue;
      return info.valid_data ? sample_ : take();
    }
  }

  void write(const void* sample) const { checked(dds_write(writer_, sample)); }

 private:
  static void wait(dds_entity_t entity) {
    const dds_entity_t waitset = checked(dds_create_waitset(dds_get_participant(entity)));
    checked(dds_waitset_attach(waitset, entity, 0));
    checked(dds_waitset_wait(waitset, nullptr, 0, DDS_INFINITY));
    dds_delete(waitset);
  }

  dds_entity_t reader_;
  dds_entity_t writer_;
  void* sample_ = nullptr;
};

[[noreturn]] void serve() {
  Ends ends{robot_RobotControl_Request_desc, peer::request_topic, robot_RobotControl_Reply_desc,
            peer::reply_topic, DDS_DURABILITY_VOLATILE};
  std::string status = "stopped";
  for (float speed = 0;;) {
    const auto& request = *static_cast<const robot_RobotControl_Request*>(ends.take());
    robot_RobotControl_Reply reply;
    std::memset(&reply, 0, sizeof reply);
    reply.header.relatedRequestId = request.header.requestId;
    reply.data._d = request.data._d;
    const auto& call = request.data._u;
    auto& result = reply.data._u;
    if (request.data._d == peer::command_label)
      status = call.command_.com == robot_START_COMMAND ? "running" : "stopped";
    if (request.data._d == peer::get_speed_label) result.getSpeed._u.result.return_ = speed;
    if (request.data._d == peer::get_status_label) result.getStatus._u.result.status_.msg = status.data();
    if (request.data._d == peer::set_speed_label && call.setSpeed.speed > peer::top_speed) {
      result.setSpeed._d = peer::too_fast_label;
    } else if (request.data._d == peer::set_speed_label) {
      result.setSpeed._u.result.return_ = speed = call.setSpeed.speed;
    }
    ends.write(&reply);
  }
}

void call() {
  Ends ends{robot_RobotControl_Reply_desc, peer::reply_topic, robot_RobotControl_Request_desc,
            peer::request_topic, DDS_DURABILITY_VOLATILE};
  ends.wait_for_service();
  robot_RobotControl_Request request{};
  const auto result_of = [&](std::int32_t label, float speed) -> const auto& {
    ++request.header.requestId.sequence_number.low;
    request.data._d = label;
    if (label == peer::set_speed_label) request.data._u.setSpeed.speed = speed;
    ends.write(&request);
    return static_cast<const robot_RobotControl_Reply*>(ends.take())->data._u;
  };
  request.data._u.command_.com = robot_START_COMMAND;
  result_of(peer::command_label, 0);
  const float result = result_of(peer::set_speed_label, 3).setSpeed._u.result.return_;
  const std::string status = result_of(peer::get_status_label, 0).getStatus._u.result.status_.msg;
  const float speed = result_of(peer::get_speed_label, 0).getSpeed._u.result.return_;
  peer::print_calls(result, status, speed, result_of(peer::set_speed_label, 9000).setSpeed._d);
}

void echo(const std::string& name, int count) {
  const std::map<std::string, const dds_topic_descriptor_t*> types{{"Plain", &kinds_Plain_desc},
                                                                   {"Changing", &kinds_Changing_desc},
                                                                   {"Chain", &kinds_Chain_desc},
                                                                   {"Dial_Request", &kinds_Dial_Request_desc},
                                                                   {"Dial_Reply", &kinds_Dial_Reply_desc}};
  Ends ends{*types.at(name), "In", *types.at(name), "Out", DDS_DURABILITY_TRANSIENT_LOCAL};
  while (count-- > 0) ends.write(ends.take());
  std::cin.ignore();
}

}  // namespace

int main(int argc, char** argv) { return peer::run(argc, argv, serve, call, echo); }
