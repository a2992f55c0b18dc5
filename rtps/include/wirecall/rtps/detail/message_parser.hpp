#pragma once

#include <wirecall/rtps/detail/submessages.hpp>

namespace wirecall::rtps {

/// What the header and the INFO submessages so far say about the next submessage (RTPS 8.3.4).
struct Envelope {
  GuidPrefix source;
  VendorId vendor{};
  /// Unknown unless an INFO_DST named a participant.
  GuidPrefix destination;
  Timestamp timestamp{};
};

/// Walks the submessages of one untrusted datagram. What it returns is valid by RTPS 8.3.7, and borrows
/// from the datagram.
class MessageParser {
 public:
  /// Private inline QoS is read only from `own_vendor`.
  MessageParser(Bytes datagram, VendorId own_vendor);

  /// The next submessage for an endpoint. Nothing at the end, or at a fault, which voids the rest.
  std::optional<Submessage> next();

  const Envelope& envelope() const { return envelope_; }
  bool malformed() const { return malformed_; }

 private:
  std::optional<Submessage> parse(SubmessageId id, std::uint8_t flags, ByteReader& in);
  void read_source(ByteReader& in);

  Bytes rest_;
  VendorId own_vendor_;
  Envelope envelope_;
  bool malformed_ = false;
};

}  // namespace wirecall::rtps
