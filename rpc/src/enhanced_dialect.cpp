// The Enhanced mapping, and that of Fast DDS 3, which differs from it in its types and names alone.

#include "inline_dialect.hpp"

namespace wirecall::detail {
namespace {

class EnhancedDialect final : public InlineDialect {
 public:
  Mapping mapping() const override { return Mapping::enhanced; }
  bool announces_types() const override { return true; }
};

class FastDdsDialect final : public InlineDialect {
 public:
  Mapping mapping() const override { return Mapping::fastdds; }
};

}  // namespace

const Dialect& enhanced_dialect() {
  static constexpr EnhancedDialect dialect{};
  return dialect;
}

const Dialect& fastdds_dialect() {
  static constexpr FastDdsDialect dialect{};
  return dialect;
}

}  // namespace wirecall::detail
