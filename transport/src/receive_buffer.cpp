#include "receive_buffer.hpp"

#include <netinet/udp.h>

#include <cstring>

namespace wirecall::transport {
namespace {

constexpr std::size_t message_room = std::size_t{1} << 16;
constexpr std::size_t most_messages = 8;

struct Slot {
  SocketAddress source;
  iovec bytes;
  alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(int))> control;
};

}  // namespace

void ReceiveBuffer::take_bursts_whole(const Socket& socket) { socket.set_option(SOL_UDP, UDP_GRO, 1); }

void ReceiveBuffer::add_datagrams(const msghdr& message, std::size_t size) {
  std::size_t segment = size;
  if (const cmsghdr* header = CMSG_FIRSTHDR(&message);
      header != nullptr && header->cmsg_level == SOL_UDP && header->cmsg_type == UDP_GRO) {
    int value = 0;
    std::memcpy(&value, CMSG_DATA(header), sizeof value);
    if (value > 0) segment = static_cast<std::size_t>(value);
  }
  const cdr::Bytes bytes{static_cast<const std::uint8_t*>(message.msg_iov->iov_base), size};
  const rtps::Locator source = locator_of(static_cast<const sockaddr*>(message.msg_name));
  for (std::size_t start = 0; start < size; start += segment)
    datagrams_.push_back({bytes.subspan(start, std::min(segment, size - start)), source});
}

std::optional<std::span<const ReceiveBuffer::Datagram>> ReceiveBuffer::receive(int socket, int flags) {
  constexpr unsigned burst = 4;
  const std::size_t wanted = can_ask_for_several_ && large_messages_in_a_row_ >= burst ? most_messages : 1;
  if (memory_.size() < wanted * message_room) {
    memory_ = {};
    memory_.extend(wanted * message_room);
  }
  std::array<Slot, most_messages> slots;
  std::array<mmsghdr, most_messages> messages;
  for (std::size_t i = 0; i < wanted; ++i) {
    Slot& slot = slots[i];
    slot.bytes = {memory_.data() + i * message_room, message_room};
    messages[i] = {{.msg_name = slot.source.get(),
                    .msg_namelen = slot.source.size,
                    .msg_iov = &slot.bytes,
                    .msg_iovlen = 1,
                    .msg_control = slot.control.data(),
                    .msg_controllen = slot.control.size()}};
  }

  int received = 0;
  if (wanted > 1) {
    received = ::recvmmsg(socket, messages.data(), most_messages, flags | MSG_WAITFORONE, nullptr);
    can_ask_for_several_ = received >= 0 || errno != ENOSYS;
  } else if (const auto size = ::recvmsg(socket, &messages.front().msg_hdr, flags); size >= 0) {
    messages.front().msg_len = static_cast<unsigned>(size);
    received = 1;
  }

  if (received <= 0) return std::nullopt;
  datagrams_.clear();
  for (const mmsghdr& message : std::span{messages}.first(static_cast<std::size_t>(received))) {
    add_datagrams(message.msg_hdr, message.msg_len);
    // One that the kernel has joined, or a huge one on loopback, is best handled while it is in the cache.
    const bool is_full_frame = message.msg_len >= 1300 && message.msg_len <= message_room / 4;
    large_messages_in_a_row_ =
        is_full_frame ? std::min(large_messages_in_a_row_ + 1, 2 * burst) : large_messages_in_a_row_ / 2;
  }
  return std::span{datagrams_};
}

}  // namespace wirecall::transport
