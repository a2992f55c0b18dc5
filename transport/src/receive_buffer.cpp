#include "receive_buffer.hpp"

#include <netinet/udp.h>

#include <cstring>
#include <utility>

#include <wirecall/rtps/limits.hpp>

namespace wirecall::transport {
namespace {

constexpr std::size_t message_room = std::size_t{1} << 16;
constexpr std::size_t most_messages = 8;
/// So many full frames in a row are taken for a burst.
constexpr unsigned burst = 4;

struct Slot {
  SocketAddress source;
  iovec bytes;
  alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(int))> control;
};

/// Of the datagrams that the kernel has joined, or of the only one.
std::size_t segment_size(const mmsghdr& message) {
  const cmsghdr* const header = CMSG_FIRSTHDR(&message.msg_hdr);
  int size = 0;
  if (header != nullptr && header->cmsg_level == SOL_UDP && header->cmsg_type == UDP_GRO)
    std::memcpy(&size, CMSG_DATA(header), sizeof size);
  return size > 0 ? static_cast<std::size_t>(size) : message.msg_len;
}

}  // namespace

std::uint8_t* ReceiveBuffer::room_for(std::size_t messages) {
  if (memory_.size() < messages * message_room) {
    memory_ = {};
    memory_.extend(messages * message_room);
  }
  return memory_.data();
}

void ReceiveBuffer::add_datagrams(cdr::Bytes bytes, std::size_t segment, const sockaddr* source) {
  for (std::size_t start = 0; start < bytes.size(); start += segment)
    datagrams_.push_back({bytes.subspan(start, std::min(segment, bytes.size() - start)), locator_of(source)});
  // One that the kernel has joined, or a huge one on loopback, is best handled while it is in the cache.
  const bool is_full_frame = bytes.size() >= 1200 && bytes.size() <= message_room / 4;
  large_messages_in_a_row_ =
      is_full_frame ? std::min(large_messages_in_a_row_ + 1, 2 * burst) : large_messages_in_a_row_ / 2;
}

// Inline, because the processor mispredicts every return that follows a system call.
[[gnu::always_inline]] inline bool ReceiveBuffer::receive_one(int socket, int flags) {
  SocketAddress source;
  const auto size = ::recvfrom(socket, room_for(1), message_room, flags, source.get(), &source.size);
  if (size < 0) return false;
  datagrams_.clear();
  const cdr::Bytes bytes{memory_.data(), static_cast<std::size_t>(size)};
  add_datagrams(bytes, bytes.size(), source.get());
  return true;
}

bool ReceiveBuffer::receive_joined(int socket, int flags) {
  const std::size_t wanted = can_ask_for_several_ && large_messages_in_a_row_ >= burst ? most_messages : 1;
  std::array<Slot, most_messages> slots;
  std::array<mmsghdr, most_messages> messages;
  for (std::size_t i = 0; i < wanted; ++i) {
    Slot& slot = slots[i];
    slot.bytes = {room_for(wanted) + i * message_room, message_room};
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

  if (received <= 0) return false;
  datagrams_.clear();
  for (std::size_t i = 0; i < static_cast<std::size_t>(received); ++i)
    add_datagrams({memory_.data() + i * message_room, messages[i].msg_len}, segment_size(messages[i]),
                  slots[i].source.get());
  return true;
}

std::optional<std::span<const ReceiveBuffer::Datagram>> ReceiveBuffer::receive(int socket, int flags) {
  if (detail::moves_bulk && large_messages_in_a_row_ >= burst &&
      std::exchange(joined_socket_, socket) != socket) {
    constexpr int on = 1;
    may_be_joined_ = true;
    ::setsockopt(socket, SOL_UDP, UDP_GRO, &on, sizeof on);
  }
  const bool may_be_joined = detail::moves_bulk && may_be_joined_;
  if (!(may_be_joined ? receive_joined(socket, flags) : receive_one(socket, flags))) return std::nullopt;
  return std::span{datagrams_};
}

}  // namespace wirecall::transport
