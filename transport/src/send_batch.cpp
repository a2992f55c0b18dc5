#include "send_batch.hpp"

#include <netinet/udp.h>

#include <cstring>
#include <numeric>

namespace wirecall::transport {
namespace {

// The kernel's limits for one segmented send.
constexpr std::size_t most_batch_bytes = 65'400;
constexpr std::size_t most_batch_datagrams = 64;

/// One message of a `sendmmsg`: datagrams of one size, of which the last may be shorter.
struct Run {
  iovec bytes;
  std::size_t datagrams;
  alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(std::uint16_t))> control;
};

void ask_for_segments(msghdr& message, Run& run, std::uint16_t size) {
  run.control = {};
  message.msg_control = run.control.data();
  message.msg_controllen = run.control.size();
  cmsghdr* const header = CMSG_FIRSTHDR(&message);
  header->cmsg_level = SOL_UDP;
  header->cmsg_type = UDP_SEGMENT;
  header->cmsg_len = CMSG_LEN(sizeof size);
  std::memcpy(CMSG_DATA(header), &size, sizeof size);
}

}  // namespace

bool SendBatch::has_room_for(std::size_t size) const {
  return sizes_.size() < most_batch_datagrams && bytes_.size() + size <= most_batch_bytes;
}

void SendBatch::add(const rtps::Datagram& datagram) {
  for (const cdr::Bytes part : {datagram.head, datagram.payload, datagram.tail}) bytes_.append(part);
  sizes_.push_back(static_cast<std::uint16_t>(datagram.size()));
}

std::error_code SendBatch::send_from(std::size_t& first, bool segmented, const Socket& socket,
                                     SocketAddress& to) {
  constexpr std::size_t most_runs = 16;
  std::array<Run, most_runs> runs;
  std::array<mmsghdr, most_runs> messages;
  std::uint8_t* place = bytes_.data() + std::accumulate(sizes_.data(), sizes_.data() + first, std::size_t{0});
  unsigned count = 0;
  for (std::size_t next = first; next < sizes_.size() && count < most_runs; ++count) {
    const std::uint16_t size = sizes_[next];
    Run& run = runs[count] = {{place, 0}, 0};
    do {
      run.bytes.iov_len += sizes_[next++];
      ++run.datagrams;
    } while (segmented && next < sizes_.size() && sizes_[next - 1] == size && sizes_[next] <= size);
    place += run.bytes.iov_len;
    messages[count] = {
        {.msg_name = to.get(), .msg_namelen = to.size, .msg_iov = &run.bytes, .msg_iovlen = 1}};
    if (run.datagrams > 1) ask_for_segments(messages[count].msg_hdr, run, size);
  }

  int sent = ::sendmmsg(socket.handle(), messages.data(), count, MSG_DONTWAIT);
  // A sandbox may know only the older call.
  if (sent < 0 && errno == ENOSYS)
    sent = ::sendmsg(socket.handle(), &messages.front().msg_hdr, MSG_DONTWAIT) < 0 ? -1 : 1;
  if (sent < 0) return {errno, std::generic_category()};
  for (const Run& run : std::span{runs}.first(static_cast<std::size_t>(sent))) first += run.datagrams;
  return {};
}

std::error_code SendBatch::send(const Socket& socket, const rtps::Locator& to, unsigned interface) {
  // A kernel before 4.18 would ignore the request for segments, and send one large datagram.
  if (!can_segment_) can_segment_ = socket.set_option(SOL_UDP, UDP_SEGMENT, 0);
  SocketAddress address{to, interface};
  bool segmented = *can_segment_;
  std::error_code error;
  for (std::size_t first = 0; first < sizes_.size() && !error;) {
    error = send_from(first, segmented, socket, address);
    // Not every route can do it: IPsec cannot, nor one whose MTU is less than its interface's.
    const bool is_refused = error == std::errc::io_error || error == std::errc::invalid_argument ||
                            error == std::errc::message_size;
    if (is_refused && std::exchange(segmented, false)) error = {};
  }
  bytes_.truncate(0);
  sizes_.clear();
  return error;
}

}  // namespace wirecall::transport
