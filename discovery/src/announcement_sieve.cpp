#include "announcement_sieve.hpp"

#include "parameters.hpp"

namespace wirecall::discovery {
namespace {

using rtps::Sieve;

// Where things are in a datagram that Announcer sends to its audience: header, INFO_TS, DATA with a key hash.
// Each rule that holds a datagram back checks the layout, so any other simply passes.
constexpr std::size_t vendor_at = 6;
constexpr std::size_t first_submessage_at = 20;
constexpr std::size_t second_submessage_at = 32;
constexpr std::size_t writer_id_at = 44;
constexpr std::size_t after_key_hash_at = 76;
constexpr std::size_t first_parameter_at = 84;

/// For SPDP data of our vendor with no INFO_DST, and with that parameter at that place.
Sieve::Rule hold_back(rtps::VendorId vendor, std::size_t offset, ParameterId id) {
  Sieve::Rule rule{{}, false};
  const auto expect = [&](std::size_t at, std::initializer_list<unsigned> bytes) {
    for (const unsigned byte : bytes) rule.tests.push_back({at++, static_cast<std::uint8_t>(byte)});
  };
  expect(vendor_at, {vendor[0], vendor[1]});
  expect(first_submessage_at, {static_cast<unsigned>(rtps::SubmessageId::info_ts)});
  expect(second_submessage_at, {static_cast<unsigned>(rtps::SubmessageId::data)});
  expect(writer_id_at, {0x00, 0x01, 0x00, 0xc2});
  expect(offset, {id & 0xffU, static_cast<unsigned>(id) >> 8});
  return rule;
}

}  // namespace

Sieve announcement_sieve(rtps::VendorId vendor, const std::set<TopicDigest::Bits>& wanted) {
  // With more topics than this, most digests fit one of them anyway.
  constexpr std::size_t most_topics = 32;
  constexpr ParameterId status_info = 0x0071;
  if (wanted.size() > most_topics) return {};

  Sieve sieve{{hold_back(vendor, after_key_hash_at, status_info)}};
  for (const TopicDigest::Bits& topic : wanted) {
    Sieve::Rule& rule = sieve.rules.emplace_back(Sieve::Rule{{}, true});
    for (const std::size_t bit : topic) {
      const auto mask = static_cast<std::uint8_t>(1U << bit % 8);
      rule.tests.push_back({first_parameter_at + 4 + bit / 8, mask, mask});
    }
  }
  sieve.rules.push_back(hold_back(vendor, first_parameter_at, pid::topic_digest));
  return sieve;
}

}  // namespace wirecall::discovery
