#pragma once

namespace wirecall {

/// The wire form of calls: their topics, their types, and how a reply is tied to its request (DDS-RPC 7.2.4).
/// Both ends must use the same.
enum class Mapping {
  /// By an identity that travels beside the payload.
  enhanced,
  /// By headers in the payload, which any DDS can read.
  basic,
  /// As the RPC of Fast DDS 3.2 to 3.4, which is close to `enhanced`.
  fastdds,
  /// As the services of ROS 2, in whichever form each peer's middleware has them.
  ros2,
};

}  // namespace wirecall
