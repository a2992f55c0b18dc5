#pragma once

namespace wirecall::support {

enum class Confinement {
  /// A network namespace of its own, which has only loopback, with multicast.
  private_network,
  /// The host's network, with the environment set so that DDS programs use only unicast on loopback.
  loopback,
};

/// Keeps the DDS traffic of this process and its children on this machine. Call it before starting a thread.
/// It clears the WIRECALL_* variables that would steer traffic. CONFINE=loopback forgoes the namespace.
Confinement confine();

}  // namespace wirecall::support
