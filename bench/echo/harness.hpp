#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

// What is the same in each stack's echo program, which defines `serve` and `connect`:
//
//   PROGRAM server ADDRESS    prints "ready", and serves until it is killed
//   PROGRAM first ADDRESS     prints "answered" after one call
//   PROGRAM client ADDRESS    prints "ready" after one call, then runs the measurement on each line of its
//   input:
//
//   sync|paced|window BYTES MILLISECONDS    prints the calls made, the calls a second, and each of
//   `percentiles` in µs
//   once BYTES                              prints the seconds that one call took
//
// ECHO_HOST is the server's IPv4 address, for a stack that has no discovery. With ECHO_DEFAULTS set, the
// other DDS stacks keep their default settings, in place of those that suit loopback.
namespace bench {

using Bytes = std::vector<std::uint8_t>;

inline constexpr double percentiles[] = {0, 25, 50, 75, 90, 95, 99, 99.5, 99.9};

/// Enough of a payload to tell that it is the right one.
struct Mark {
  std::size_t size = 0;
  std::uint8_t first = 0;
  std::uint8_t last = 0;

  friend bool operator==(const Mark&, const Mark&) = default;
};

inline Mark mark_of(std::span<const std::uint8_t> payload) {
  return payload.empty() ? Mark{} : Mark{payload.size(), payload.front(), payload.back()};
}

class Client {
 public:
  virtual ~Client() = default;

  /// The payload is the same afterwards. It may be borrowed meanwhile.
  virtual void send(Bytes& payload) = 0;
  /// The reply to the oldest request that has had none. A stack that may lose a request made straight after
  /// discovery returns nothing when the time is up, and is asked again; the others need not mind it.
  virtual std::optional<Mark> receive(std::chrono::nanoseconds max_wait) = 0;

  virtual Mark call(Bytes& payload) {
    send(payload);
    return receive(patience).value();
  }

  static constexpr std::chrono::seconds patience{60};
};

/// `address` is a number that no other pair uses: a DDS domain, or what a port is made from.
void serve(std::uint32_t address);
std::unique_ptr<Client> connect(std::uint32_t address);

/// For `serve`.
void say_ready();

/// For the peers: malloc would otherwise give large blocks back to the system, and fault them in again.
void keep_large_blocks();

/// Whether ECHO_DEFAULTS is set.
bool keeps_defaults();

void require(bool holds, const char* otherwise);

}  // namespace bench
