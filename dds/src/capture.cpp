#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <fmt/core.h>

#include <wirecall/cdr/detail/byte_stream.hpp>
#include <wirecall/dds/detail/capture.hpp>
#include <wirecall/dds/errors.hpp>

namespace wirecall::detail {
namespace {

// Big-endian, with times in nanoseconds, packets of up to 256 KiB, and the link type RAW.
constexpr std::array<std::uint8_t, 24> pcap_header{0xa1, 0xb2, 0x3c, 0x4d, 0, 2, 0, 4, 0, 0, 0, 0,
                                                   0,    0,    0,    0,    0, 4, 0, 0, 0, 0, 0, 101};
constexpr std::size_t record_header_size = 16;

/// Returns why it is of no use, if it is not.
const char* prepare_file(int file) {
  struct stat status{};
  if (file < 0 || ::fstat(file, &status) != 0) return std::strerror(errno);
  if (!S_ISREG(status.st_mode)) return "it is no regular file";
  ::flock(file, LOCK_EX);
  std::array<std::uint8_t, pcap_header.size()> found{};
  const bool is_empty = ::pread(file, found.data(), found.size(), 0) == 0;
  const bool is_ready = is_empty
                            ? ::write(file, pcap_header.data(), pcap_header.size()) == std::ssize(pcap_header)
                            : found == pcap_header;
  const char* const why = is_ready ? nullptr : is_empty ? std::strerror(errno) : "it holds something else";
  ::flock(file, LOCK_UN);
  return why;
}

/// RFC 1071.
std::uint16_t checksum_of(cdr::Bytes bytes, std::uint32_t sum = 0) {
  for (std::size_t i = 0; i < bytes.size(); ++i) sum += std::uint32_t{bytes[i]} << (i % 2 == 0 ? 8 : 0);
  while (sum >> 16 != 0) sum = (sum & 0xffff) + (sum >> 16);
  return sum == 0xffff ? 0xffff : static_cast<std::uint16_t>(~sum);
}

}  // namespace

Capture::Capture(const std::string& path, rtps::Context& context)
    : context_{context},
      file_{::open(path.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC | O_NONBLOCK, 0600)} {
  const char* const why = prepare_file(file_);
  if (why == nullptr) return;
  if (file_ >= 0) ::close(file_);
  throw dds::core::InvalidArgumentError{fmt::format(
      "WIRECALL_PCAP or capture_file: cannot add to {}: {}; name another file", rtps::quote(path), why)};
}

Capture::~Capture() {
  if (file_ >= 0) ::close(file_);
}

void Capture::stop(const std::string& why) {
  ::close(std::exchange(file_, -1));
  context_.log.warning("the capture has stopped: " + why);
}

void Capture::add(const rtps::Locator& from, const rtps::Locator& to, const rtps::Datagram& datagram,
                  rtps::Timestamp time) {
  constexpr std::uint8_t udp = 17;
  constexpr std::uint8_t hops = 64;
  if (file_ < 0) return;
  const bool is_ipv6 = to.kind == rtps::Locator::Kind::udp_v6;
  const auto udp_size = static_cast<std::uint16_t>(8 + datagram.size());
  const std::uint32_t size = udp_size + (is_ipv6 ? 40U : 20U);
  const auto nanoseconds = time.time_since_epoch().count();

  cdr::Buffer record;
  cdr::detail::ByteWriter out{record, std::endian::big};
  for (const auto word : {nanoseconds / 1'000'000'000, nanoseconds % 1'000'000'000,
                          decltype(nanoseconds){size}, decltype(nanoseconds){size}})
    out.write(static_cast<std::uint32_t>(word));
  if (is_ipv6) {
    for (const std::uint32_t word : {6U << 28, std::uint32_t{udp_size} << 16 | udp << 8 | hops})
      out.write(word);
  } else {
    for (const std::uint32_t word : {0x4500U << 16 | size, 0U, std::uint32_t{hops} << 24 | udp << 16})
      out.write(word);
  }
  const std::size_t addresses = record.size();
  for (const rtps::Locator* end : {&from, &to})
    out.write_octets(std::span{end->address}.last(is_ipv6 ? 16 : 4));
  if (!is_ipv6)
    out.overwrite(record_header_size + 10, checksum_of(record.bytes().subspan(record_header_size)));
  for (const std::uint32_t half : {from.port, to.port, std::uint32_t{udp_size}, 0U})
    out.write(static_cast<std::uint16_t>(half));
  for (const cdr::Bytes part : {datagram.head, datagram.payload, datagram.tail}) out.write_octets(part);
  out.overwrite(record.size() - datagram.size() - 2,
                checksum_of(record.bytes().subspan(addresses), udp + std::uint32_t{udp_size}));

  if (std::cmp_greater(::lseek(file_, 0, SEEK_END) + static_cast<off_t>(record.size()),
                       context_.limits.max_capture_bytes))
    return stop("its file is full; name a new one, or raise Limits::max_capture_bytes");
  if (::write(file_, record.data(), record.size()) != std::ssize(record))
    stop("its file cannot be written; check the free space");
}

}  // namespace wirecall::detail
