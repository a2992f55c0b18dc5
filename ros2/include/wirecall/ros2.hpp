#pragma once

// A node of ROS 2 with its topics, and the settings of ROS 2's environment. Actions and parameters have
// headers of their own in <wirecall/ros2/>.

#include <wirecall/ros2/detail/topics.hpp>
#include <wirecall/rpc.hpp>

namespace wirecall {

namespace detail {
class Ros2NodeCore;
}

/// The settings that ROS_DOMAIN_ID, ROS_LOCALHOST_ONLY, ROS_AUTOMATIC_DISCOVERY_RANGE and ROS_STATIC_PEERS
/// ask for. Throws `dds::core::InvalidArgumentError`, naming the variable, if one is wrong.
ParticipantSettings ros2_settings();

/// A QoS profile of ROS 2, by default its default one. It converts to the QoS of a writer or a reader.
struct Ros2Qos {
  static constexpr Ros2Qos sensor_data() { return {.reliability = Reliability::best_effort, .depth = 5}; }

  Reliability reliability = Reliability::reliable;
  Durability durability = Durability::volatile_;
  std::size_t depth = 10;

  operator DataWriterQos() const { return {reliability, durability, History::keep_last(depth)}; }
  operator DataReaderQos() const { return {reliability, durability, History::keep_last(depth)}; }
};

/// Makes publishers, subscribers, services and clients by their names in ROS 2, and has them show in `ros2
/// node list` and `ros2 node info`. Calls work without it. It is a reference type that any thread may call. A
/// participant should have only one.
class Ros2Node : public detail::Handle<detail::Ros2NodeCore> {
 public:
  /// The graph's message changed its layout after Humble, and kept its name.
  enum class Release { humble, later };

  /// `name` is such as "/robot/adder". Each node that listens is sent the layout of its own release.
  Ros2Node(const DomainParticipant& participant, std::string_view name);
  /// Sends every listener the layout of that release, which nodes of the other one misread.
  Ros2Node(const DomainParticipant& participant, std::string_view name, Release release);

  DomainParticipant participant() const;

  /// The absolute name. For the node "/robot/adder", "sum" is "/robot/sum", "~/sum" is "/robot/adder/sum",
  /// and
  /// "~" is the node's own name.
  std::string resolve(std::string_view name) const;

  /// `T` is generated from a .msg file.
  template <cdr::WireType T>
  DataWriter<T> publisher(std::string_view topic, const DataWriterQos& qos = Ros2Qos{}) const {
    return detail::Access::handle<DataWriter<T>>(
        detail::ros2::open_writer(*this, topic, qos, detail::ros2::message_type_for<T>));
  }
  template <cdr::WireType T>
  DataReader<T> subscriber(std::string_view topic, const DataReaderQos& qos = Ros2Qos{}) const {
    return detail::Access::handle<DataReader<T>>(
        detail::ros2::open_reader(*this, topic, qos, detail::ros2::message_type_for<T>));
  }

  /// A service or a client of this node, whose types are generated from a .srv file. The params are given
  /// the node's participant and the resolved name.
  template <cdr::WireType TReq, cdr::WireType TRep>
  dds::rpc::Replier<TReq, TRep> replier(std::string_view service, dds::rpc::ReplierParams params = {}) const {
    return open<dds::rpc::Replier<TReq, TRep>>(service, params);
  }
  template <cdr::WireType TReq, cdr::WireType TRep>
  dds::rpc::Requester<TReq, TRep> requester(std::string_view service,
                                            dds::rpc::RequesterParams params = {}) const {
    return open<dds::rpc::Requester<TReq, TRep>>(service, params);
  }

  /// An enabled requester or replier of that participant, which was made without the node.
  void add(const dds::rpc::RPCEntity& entity);

 private:
  template <class Entity, class Params>
  Entity open(std::string_view service, Params& params) const {
    Entity entity{
        params.domain_participant(participant()).service_name(resolve(service)).mapping(Mapping::ros2)};
    Ros2Node{*this}.add(entity);
    return entity;
  }
};

}  // namespace wirecall
