#pragma once

#include <wirecall/discovery/detail/endpoint_data.hpp>
#include <wirecall/dynamic/dynamic_data.hpp>
#include <wirecall/xtypes/detail/model.hpp>

namespace wirecall::detail {

/// How the library gets from the dynamic classes to what is behind them, and back.
struct DynamicAccess {
  static const xtypes::SharedType& model(const DynamicType& type) { return type.type_; }
  /// Its structure must have been checked.
  static DynamicType type(xtypes::SharedType model) { return DynamicType{std::move(model)}; }

  /// Throws for a value that has no type.
  static DynamicRoot& root(const DynamicView& view);
  static const std::vector<std::size_t>& path(const DynamicView& view) { return view.path_; }
  static cdr::Buffer encode_for(const DynamicView& view, const DynamicType& reader) {
    return view.encode_for(reader);
  }
};

/// In quotes, and safe on a terminal. Bytes that are no UTF-8 are taken for Latin-1.
std::string json_string(std::string_view text);

/// Throws if only one of them has its header.
bool has_basic_headers(const DynamicType& request, const DynamicType& reply);
/// Nothing unless its type is known, with its members' names. It needs the participant's lock.
std::optional<DynamicType> type_of(const discovery::EndpointData& endpoint);

}  // namespace wirecall::detail
