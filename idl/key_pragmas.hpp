#pragma once

#include "scopes.hpp"

namespace wirecall::idl {

/// The keys that are named by `#pragma keylist`, as Cyclone and OpenSplice have it, and by OpenDDS's
/// `#pragma DCPS_DATA_KEY`. A pragma may stand before or after its type, so all are applied at the end.
class KeyPragmas {
 public:
  explicit KeyPragmas(std::span<const KeyPragma> pragmas = {}) : waiting_{pragmas} {}

  /// Notes that the pragmas up to that token stand in `scope`.
  void reach(std::size_t place, const Declaration& scope);
  /// Marks the keys, as `@key` would have. Throws where `@key` could not say the same.
  void apply(const Scopes& scopes, Model& model) const;

 private:
  std::span<const KeyPragma> waiting_;
  std::vector<std::pair<const KeyPragma*, const Declaration*>> reached_;
};

}  // namespace wirecall::idl
