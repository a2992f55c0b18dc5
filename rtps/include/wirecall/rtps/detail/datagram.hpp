#pragma once

#include <wirecall/cdr/buffer.hpp>

namespace wirecall::rtps {

/// What kind of traffic wants room in a socket.
enum class Load {
  /// Congestion control or its small size keeps it from building a long queue.
  moderate,
  /// Nothing but the socket holds it back, as with large best-effort samples.
  unbounded,
};

/// A datagram on its way out, in borrowed parts, so that a large payload goes to the kernel from where it
/// lies.
struct Datagram {
  cdr::Bytes head{};
  cdr::Bytes payload{};
  cdr::Bytes tail{};
  /// For a multicast group: the index of the interface to leave through. Zero means each of them.
  unsigned interface = 0;
  /// It is one of several for the same destination, and may wait for the end of that batch.
  bool is_batched = false;
  /// It is for whoever may listen there, and the host may not even exist.
  bool is_probe = false;

  std::size_t size() const { return head.size() + payload.size() + tail.size(); }

  cdr::Buffer joined() const {
    cdr::Buffer whole{head};
    whole.append(payload);
    whole.append(tail);
    return whole;
  }
};

}  // namespace wirecall::rtps
