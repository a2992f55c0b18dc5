#pragma once

#include <algorithm>
#include <vector>

#include <wirecall/cdr/buffer.hpp>

namespace wirecall::rtps {

/// Tells datagrams that the protocol would ignore from the rest, in terms simple enough for a kernel to apply
/// before it wakes anyone. The first rule that fits decides; a datagram that none fits passes.
struct Sieve {
  struct ByteTest {
    std::size_t offset;
    std::uint8_t value;
    std::uint8_t mask = 0xff;
  };

  struct Rule {
    std::vector<ByteTest> tests;
    bool passes;
  };

  std::vector<Rule> rules;

  bool passes(cdr::Bytes datagram) const {
    const auto holds = [&](const ByteTest& test) {
      return test.offset < datagram.size() && (datagram[test.offset] & test.mask) == test.value;
    };
    const auto rule =
        std::ranges::find_if(rules, [&](const Rule& it) { return std::ranges::all_of(it.tests, holds); });
    return rule == rules.end() || rule->passes;
  }
};

}  // namespace wirecall::rtps
