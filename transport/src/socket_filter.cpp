#include "socket_filter.hpp"

#include <linux/filter.h>
#include <sys/socket.h>

namespace wirecall::transport {
namespace {

using rtps::Sieve;

constexpr std::uint32_t keep = ~std::uint32_t{0};
constexpr std::uint32_t drop = 0;

// Classic BPF. A test that fails jumps to the instruction after its rule.
void compile(const Sieve::Rule& rule, std::vector<sock_filter>& program) {
  // The filter sees the UDP header too.
  const auto place = [](const Sieve::ByteTest& test) { return static_cast<std::uint32_t>(test.offset + 8); };
  const std::size_t end = program.size() + 3 + 3 * rule.tests.size();
  const auto to_end = [&] { return static_cast<std::uint8_t>(end - program.size() - 1); };

  // Reading past the end would drop the datagram.
  program.push_back({BPF_LD | BPF_W | BPF_LEN, 0, 0, 0});
  program.push_back({BPF_JMP | BPF_JGT | BPF_K, 0, to_end(), place(std::ranges::max(rule.tests, {}, place))});
  for (const Sieve::ByteTest& test : rule.tests) {
    program.push_back({BPF_LD | BPF_B | BPF_ABS, 0, 0, place(test)});
    program.push_back({BPF_ALU | BPF_AND | BPF_K, 0, 0, test.mask});
    program.push_back({BPF_JMP | BPF_JEQ | BPF_K, 0, to_end(), test.value});
  }
  program.push_back({BPF_RET | BPF_K, 0, 0, rule.passes ? keep : drop});
}

}  // namespace

void attach_sieve(int socket, const Sieve& sieve) {
  std::vector<sock_filter> program;
  for (const Sieve::Rule& rule : sieve.rules) compile(rule, program);
  program.push_back({BPF_RET | BPF_K, 0, 0, keep});

  const sock_fprog filter{static_cast<unsigned short>(program.size()), program.data()};
  if (::setsockopt(socket, SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof filter) == 0) return;
  // An earlier one would hold back what is wanted now.
  const int unused = 0;
  ::setsockopt(socket, SOL_SOCKET, SO_DETACH_FILTER, &unused, sizeof unused);
}

}  // namespace wirecall::transport
