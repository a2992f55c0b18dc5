#pragma once

#include <wirecall/cdr/buffer.hpp>

namespace wirecall::rtps {

/// A datagram on its way out, in borrowed parts, so that a large payload goes to the kernel from where it
/// lies.
struct Datagram {
  cdr::Bytes head{};
  cdr::Bytes payload{};
  cdr::Bytes tail{};
  /// For a multicast group: the index of the interface to leave through. Zero means each of them.
  unsigned interface = 0;

  std::size_t size() const { return head.size() + payload.size() + tail.size(); }

  cdr::Buffer joined() const {
    cdr::Buffer whole{head};
    whole.append(payload);
    whole.append(tail);
    return whole;
  }
};

}  // namespace wirecall::rtps
