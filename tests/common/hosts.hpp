#pragma once

#include <optional>

#include <gtest/gtest.h>

#include "common/main.hpp"
#include "test_host.hpp"

namespace wirecall::test {

/// Two hosts made of network namespaces, with no cable between them at first.
class WithTwoHosts : public testing::Test {
 protected:
  void SetUp() override {
    if (confinement() != support::Confinement::private_network) {
      ASSERT_EQ(std::getenv("CI"), nullptr) << "CI must be able to make network namespaces";
      GTEST_SKIP() << "no network namespace can be made";
    }
    near.emplace();
    far.emplace();
  }

  void connect() const { near->connect(*far, "cable", "192.0.2.1/24", "192.0.2.2/24"); }

  /// Bridges with nothing on them, as container engines leave them. Their addresses are lower than the
  /// cable's.
  static void add_idle_bridges(const support::TestHost& host, int count) {
    host.run("for i in $(seq " + std::to_string(count) +
             "); do echo link add name idle$i type bridge; echo address add 172.17.$i.1/24 dev idle$i; "
             "echo link set up dev idle$i; done | ip -batch -");
  }

  std::optional<support::TestHost> near;
  std::optional<support::TestHost> far;
};

}  // namespace wirecall::test
