// In a build without type discovery, a compiled type has no definition that a filter could be read by.

#include <wirecall/dds/detail/payload_filter.hpp>
#include <wirecall/dds/errors.hpp>

namespace wirecall::detail {

std::unique_ptr<const PayloadFilter> compile(const ContentFilter& filter, const TypeSupport& /*type*/,
                                             const cdr::DecodeLimits& /*limits*/) {
  if (filter.expression.empty()) return nullptr;
  throw dds::core::UnsupportedError{
      "this build has no content filters; build with WIRECALL_TYPE_DISCOVERY=ON"};
}

std::unique_ptr<const PayloadFilter> compile_announced(const discovery::ContentFilterProperty& /*property*/,
                                                       bool /*by_wirecall*/, const TypeSupport& /*type*/,
                                                       const cdr::DecodeLimits& /*limits*/) {
  return nullptr;
}

}  // namespace wirecall::detail
