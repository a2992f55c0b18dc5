#pragma once

#include <wirecall/rpc.hpp>

namespace wirecall {

namespace detail {
class Ros2NodeCore;
}

/// Has a participant's clients and services show in `ros2 node list` and `ros2 node info`. Calls work without
/// it. It is a reference type that any thread may call. A participant should have only one.
class Ros2Node : public detail::Handle<detail::Ros2NodeCore> {
 public:
  /// The graph's message changed its layout after Humble, and kept its name.
  enum class Release { humble, later };

  /// `name` is such as "/robot/adder". Each node that listens is sent the layout of its own release.
  Ros2Node(const DomainParticipant& participant, std::string_view name);
  /// Sends every listener the layout of that release, which nodes of the other one misread.
  Ros2Node(const DomainParticipant& participant, std::string_view name, Release release);

  /// An enabled requester or replier of that participant.
  void add(const dds::rpc::RPCEntity& entity);
};

}  // namespace wirecall
