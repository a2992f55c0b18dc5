// A warm call with fixed-size arguments takes nothing from the heap. This program has its own malloc to count
// with.

#include <atomic>

#include <gtest/gtest.h>

#include "calculator.hpp"
#include "common/main.hpp"

namespace {

std::atomic<std::size_t> allocations = 0;

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier, readability-inconsistent-declaration-parameter-name): glibc's
// names
extern "C" {
void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t count, std::size_t size);
void* __libc_realloc(void* memory, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);

void* malloc(std::size_t size) noexcept { return ++allocations, __libc_malloc(size); }
void* calloc(std::size_t count, std::size_t size) noexcept {
  return ++allocations, __libc_calloc(count, size);
}
void* realloc(void* memory, std::size_t size) noexcept { return ++allocations, __libc_realloc(memory, size); }
void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  return ++allocations, __libc_memalign(alignment, size);
}
}
// NOLINTEND(bugprone-reserved-identifier, readability-inconsistent-declaration-parameter-name)

namespace wirecall::test {
namespace {

struct Subtractor : calc::Subtractor {
  std::string label() override { return {}; }
  void label(const std::string& /*value*/) override {}
  std::int32_t calls() override { return 0; }
  std::int32_t sub(std::int32_t a, std::int32_t b) override { return a - b; }
};

TEST(WarmCall, AllocatesNothingOnAnyThreadOfEitherSideAndIsTwoDatagrams) {
  const std::string name = unique_name("Warm");
  Subtractor object;
  const dds::rpc::Server server{dds::rpc::ServerParams{}.pool(1)};
  const calc::SubtractorSupport::Service service{
      object, server, dds::rpc::ServiceParams{}.service_name(name).domain_participant(DomainParticipant{})};
  const DomainParticipant home;
  calc::SubtractorSupport::Client client{
      dds::rpc::ClientParams{}.service_name(name).domain_participant(home)};

  const auto costs = [&] {
    const Counters counters = home.counters();
    return std::pair{allocations.load(), counters.datagrams_sent + counters.datagrams_received};
  };
  EXPECT_GT(costs().first, 0U) << "nothing is counted";
  // Discovery's greetings, or a thread that is scheduled late, add to some rounds. The cost of a call is the
  // least.
  std::pair<std::size_t, std::uint64_t> least{SIZE_MAX, UINT64_MAX};
  for (int round = 0; round < 200; ++round) {
    const auto before = costs();
    for (int i = 0; i < 50; ++i) ASSERT_EQ(client.sub(i, 1), i - 1);
    // Reading the counters allocates, so this comes first.
    least.first = std::min(least.first, allocations - before.first);
    least.second = std::min(least.second, costs().second - before.second);
  }
  EXPECT_EQ(least.first, 0U);
  EXPECT_EQ(least.second, 100U);
}

}  // namespace
}  // namespace wirecall::test
