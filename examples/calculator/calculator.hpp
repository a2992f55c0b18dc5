#pragma once

#include <wirecall/rpc.hpp>

struct Terms {
  double a = 0;
  double b = 0;
};

constexpr auto describe(wirecall::Type<Terms>) {
  using namespace wirecall;
  return structure("Terms", member("a", &Terms::a), member("b", &Terms::b));
}

struct Sum {
  double value = 0;
};

constexpr auto describe(wirecall::Type<Sum>) {
  using namespace wirecall;
  return structure("Sum", member("value", &Sum::value));
}
