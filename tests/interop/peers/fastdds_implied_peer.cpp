#include <fastdds/dds/core/condition/WaitSet.hpp>
#include <fastdds/dds/domain/DomainParticipant.hpp>
#include <fastdds/dds/domain/DomainParticipantFactory.hpp>
#include <fastdds/dds/publisher/DataWriter.hpp>
#include <fastdds/dds/publisher/Publisher.hpp>
#include <fastdds/dds/subscriber/DataReader.hpp>
#include <fastdds/dds/subscriber/SampleInfo.hpp>
#include <fastdds/dds/subscriber/Subscriber.hpp>

#include "fastdds_impliedPubSubTypes.h"
#include "fastdds_transport.hpp"
#include "implied_peer.hpp"

namespace {

namespace fast = eprosima::fastdds::dds;
using Request = robot::RobotControl_RequestPubSubType;
using Reply = robot::RobotControl_ReplyPubSubType;

/// A reader of one topic and a writer of another.
template <class In, class Out>
class Ends {
 public:
  Ends(const char* in, const char* out, fast::DurabilityQosPolicyKind durability) {
    auto* participant =
        fast::DomainParticipantFactory::get_instance()->create_participant(0, peer::udp_only());
    const auto topic = [&](const char* name, const fast::TypeSupport& type) {
      type.register_type(participant);
      return participant->create_topic(name, type.get_type_name(), fast::TOPIC_QOS_DEFAULT);
    };
    const auto reliable = [&](auto qos) {
      qos.reliability().kind = fast::RELIABLE_RELIABILITY_QOS;
      qos.history().kind = fast::KEEP_ALL_HISTORY_QOS;
      qos.durability().kind = durability;
      qos.data_sharing().off();
      return qos;
    };
    reader_ =
        participant->create_subscriber(fast::SUBSCRIBER_QOS_DEFAULT)
            ->create_datareader(topic(in, fast::TypeSupport{new In}), reliable(fast::DATAREADER_QOS_DEFAULT));
    writer_ = participant->create_publisher(fast::PUBLISHER_QOS_DEFAULT)
                  ->create_datawriter(topic(out, fast::TypeSupport{new Out}),
                                      reliable(fast::DATAWRITER_QOS_DEFAULT));
  }

  void wait_for_service() const {
    fast::WaitSet waitset;
    writer_->get_statuscondition().set_enabled_statuses(fast::StatusMask::publication_matched());
    waitset.attach_condition(writer_->get_statuscondition());
    fast::ConditionSeq active;
    for (fast::PublicationMatchedStatus status;
         writer_->get_publication_matched_status(status), status.current_count == 0;) {
      waitset.wait(active, {1, 0});
    }
  }

  typename In::type take() const {
    typename In::type sample;
    for (fast::SampleInfo info{};
         reader_->take_next_sample(&sample, &info) != ReturnCode_t::RETCODE_OK || !info.valid_data;) {
      reader_->wait_for_unread_message({1, 0});
    }
    return sample;
  }

  void write(typename Out::type sample) const {
    if (!writer_->write(&sample)) throw std::runtime_error{"cannot write"};
  }

 private:
  fast::DataReader* reader_;
  fast::DataWriter* writer_;
};

/// Makes a Result hold an Out, and gives that.
template <class Result>
auto& succeed(Result& result) {
  result.result({});
  return result.result();
}

[[noreturn]] void serve() {
  const Ends<Request, Reply> ends{peer::request_topic, peer::reply_topic, fast::VOLATILE_DURABILITY_QOS};
  bool is_running = false;
  for (float speed = 0;;) {
    const auto request = ends.take();
    const auto& call = request.data();
    Reply::type reply;
    reply.header().relatedRequestId(request.header().requestId());
    auto& answer = reply.data();
    if (call._d() == peer::command_label) {
      is_running = call.command_().com() == robot::START_COMMAND;
      answer.command_({});
      succeed(answer.command_());
    } else if (call._d() == peer::get_speed_label) {
      answer.getSpeed({});
      succeed(answer.getSpeed()).return_(speed);
    } else if (call._d() == peer::get_status_label) {
      answer.getStatus({});
      succeed(answer.getStatus()).status_().msg(is_running ? "running" : "stopped");
    } else {
      answer.setSpeed({});
      const float wanted = call.setSpeed().speed();
      wanted > peer::top_speed ? answer.setSpeed().toofast_ex({})
                               : succeed(answer.setSpeed()).return_(speed = wanted);
    }
    ends.write(reply);
  }
}

void call() {
  const Ends<Reply, Request> ends{peer::reply_topic, peer::request_topic, fast::VOLATILE_DURABILITY_QOS};
  ends.wait_for_service();
  Request::type request;
  const auto answer = [&] {
    ++request.header().requestId().sequence_number().low();
    ends.write(request);
    return ends.take().data();
  };
  const auto set_speed = [&](float speed) {
    request.data().setSpeed({});
    request.data().setSpeed().speed(speed);
    return answer().setSpeed();
  };
  request.data().command_({});
  answer();
  const float result = set_speed(3).result().return_();
  request.data().getStatus({});
  const std::string status = answer().getStatus().result().status_().msg();
  request.data().getSpeed({});
  const float speed = answer().getSpeed().result().return_();
  peer::print_calls(result, status, speed, set_speed(9000)._d());
}

template <class Type>
void echo_as(int count) {
  const Ends<Type, Type> ends{"In", "Out", fast::TRANSIENT_LOCAL_DURABILITY_QOS};
  while (count-- > 0) ends.write(ends.take());
  std::cin.ignore();
}

void echo(const std::string& name, int count) {
  name == "Mapped" ? echo_as<kinds::MappedPubSubType>(count) : echo_as<kinds::PlainPubSubType>(count);
}

}  // namespace

int main(int argc, char** argv) { return peer::run(argc, argv, serve, call, echo); }
