// It must not compile.

#include <wirecall/objects/reflector.hpp>

void reflect(wirecall::Reflector& r) {
  r.method("read", [](const int* place) { return *place; });
}
