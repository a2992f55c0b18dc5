#pragma once

#include <wirecall/rtps/detail/datagram.hpp>
#include <wirecall/rtps/detail/submessages.hpp>

namespace wirecall::rtps {

/// The one place where datagrams leave the protocol.
class DatagramSink {
 public:
  virtual ~DatagramSink() = default;
  virtual void send(const Locator& to, const Datagram& datagram) = 0;
  /// Sends what is left of the datagrams that were marked `is_batched`.
  virtual void end_batch() {}
  /// How many more bytes may be sent there before the socket, and the interface's queue behind it, is too
  /// full.
  virtual std::size_t room_for(const Locator& /*to*/, Load /*load*/) const { return ~std::size_t{0}; }
  virtual std::size_t max_datagram_size(const Locator& to) const = 0;
  /// One for a unicast address, and for a multicast group one for each interface.
  virtual std::vector<Outlet> outlets(const Locator& /*to*/) const { return {Outlet{}}; }
};

/// Packs submessages for one destination into as few datagrams as their size allows.
class MessageBuilder {
 public:
  /// The most of the change's payload that one datagram of that size can carry. Fragments of this size fill
  /// their datagrams alike, so that the kernel can take many at once.
  static std::uint16_t fragment_size(const Change& change, std::size_t datagram_size);

  MessageBuilder(DatagramSink& sink, const GuidPrefix& source, VendorId vendor);

  /// An unknown `participant` leaves out the INFO_DST.
  void begin(const Locator& to, const GuidPrefix& participant, std::size_t max_size, unsigned interface = 0);

  /// Starts a new datagram unless `size` more bytes fit in this one.
  void reserve(std::size_t size);

  /// With the change that owns it, a large payload is not copied.
  void add(const Data& data, Timestamp timestamp, const SharedChange& owner = {});
  void add(const DataFrag& fragments, Timestamp timestamp, const SharedChange& owner = {});
  void add(const Heartbeat& heartbeat);
  void add(const HeartbeatFrag& heartbeat);
  void add(const AckNack& acknack);
  void add(const NackFrag& nack);
  void add(const Gap& gap);

  /// Whether anything awaits `flush`.
  bool has_content() const { return !datagram_.empty(); }
  void flush();

 private:
  template <class WriteBody>
  void add_submessage(SubmessageId id, unsigned flags, std::size_t size, WriteBody&& write_body);
  void send_datagram();
  void stamp(Timestamp timestamp, std::size_t size_to_follow);
  void write_payload(Bytes payload, const SharedChange& owner);

  DatagramSink& sink_;
  GuidPrefix source_;
  VendorId vendor_;
  Locator to_;
  GuidPrefix participant_;
  std::size_t max_size_ = 0;
  unsigned interface_ = 0;
  bool is_in_batch_ = false;
  Buffer datagram_;
  /// A payload that belongs in `datagram_` at that place.
  struct {
    Bytes bytes;
    std::size_t place = 0;
    SharedChange owner;
  } borrowed_;
  std::optional<Timestamp> stamped_;
};

}  // namespace wirecall::rtps
