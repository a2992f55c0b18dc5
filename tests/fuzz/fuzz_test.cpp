#include <random>

#include <gtest/gtest.h>

#include "target.hpp"

namespace wirecall::fuzz {
namespace {

class Fuzz : public testing::TestWithParam<Target> {};

TEST_P(Fuzz, ItsSeedsAndTheirMutationsFindNothing) {
  std::mt19937 random{1};
  const std::vector<Buffer> seeds = GetParam().seeds();
  ASSERT_FALSE(seeds.empty());
  for (std::size_t round = 0; round < 300; ++round) {
    Buffer input = seeds[round % seeds.size()];
    for (std::size_t changes = round < seeds.size() ? 0 : 1 + random() % 4; changes != 0; --changes)
      input.data()[random() % input.size()] = static_cast<std::uint8_t>(random());
    EXPECT_NO_THROW(GetParam().run(input.bytes())) << "round " << round;
  }
}

INSTANTIATE_TEST_SUITE_P(, Fuzz, testing::ValuesIn(all_targets()),
                         [](const auto& test) { return test.param.name; });

}  // namespace
}  // namespace wirecall::fuzz
