#pragma once

#include <wirecall/rtps/detail/context.hpp>
#include <wirecall/rtps/detail/datagram.hpp>
#include <wirecall/rtps/detail/locator.hpp>
#include <wirecall/rtps/detail/time.hpp>

namespace wirecall::detail {

/// A pcap file of raw IP packets. Each is added by one write at its end, so participants and processes can
/// share the file, and nothing that is in it is ever lost.
class Capture {
 public:
  /// Throws if it cannot be written, or holds something else.
  Capture(const std::string& path, rtps::Context& context);
  Capture(const Capture&) = delete;
  Capture& operator=(const Capture&) = delete;
  ~Capture();

  void add(const rtps::Locator& from, const rtps::Locator& to, const rtps::Datagram& datagram,
           rtps::Timestamp time);

 private:
  void stop(const std::string& why);

  rtps::Context& context_;
  int file_;
};

}  // namespace wirecall::detail
