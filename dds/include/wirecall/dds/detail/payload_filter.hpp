#pragma once

#include <wirecall/dds/detail/type_support.hpp>
#include <wirecall/dds/qos.hpp>
#include <wirecall/discovery/detail/endpoint_data.hpp>

namespace wirecall::detail {

/// A content filter that has been compiled for one type. Only plain writers and readers refer to the
/// functions below, so a program that only makes calls does not link them.
class PayloadFilter {
 public:
  virtual ~PayloadFilter() = default;

  /// A payload that is not of the type passes, so that it is dropped and counted where any other such is.
  virtual bool passes(cdr::Bytes payload) const = 0;
  /// What a reader of that topic announces, so that writers can filter for it.
  virtual discovery::ContentFilterProperty property(const std::string& topic_name) const = 0;
};

/// Null if the expression is empty. Throws `dds::core::InvalidArgumentError` for a filter that is wrong.
std::unique_ptr<const PayloadFilter> compile(const ContentFilter& filter, const TypeSupport& type,
                                             const cdr::DecodeLimits& limits);

/// Null unless a writer of that type is sure to judge each sample as the reader that announced it would.
std::unique_ptr<const PayloadFilter> compile_announced(const discovery::ContentFilterProperty& property,
                                                       bool by_wirecall, const TypeSupport& type,
                                                       const cdr::DecodeLimits& limits);

}  // namespace wirecall::detail
