// The IDL that property_test.cpp compiles.

#include <iostream>

#include "random.hpp"

int main() {
  using namespace wirecall;
  for (std::uint32_t seed = 0; seed < 8; ++seed) {
    test::RandomTypes random{seed, "r" + std::to_string(seed)};
    const DynamicType top = random.top("Top");
    const auto [written, read] = random.versions();
    std::cout << DynamicType::structure("r" + std::to_string(seed) + "::All",
                                        {{"top", top}, {"written", written}, {"read", read}})
                     .to_text(TypeForm::idl);
  }
}
