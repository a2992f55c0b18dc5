#include "common/main.hpp"

#include <gmock/gmock.h>

namespace wirecall::test {

support::Confinement confinement() {
  static const support::Confinement kind = support::confine();
  return kind;
}

}  // namespace wirecall::test

int main(int argc, char** argv) {
  wirecall::test::confinement();
  testing::InitGoogleMock(&argc, argv);
  return RUN_ALL_TESTS();
}
