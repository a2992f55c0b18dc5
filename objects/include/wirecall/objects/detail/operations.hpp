#pragma once

#include <wirecall/xtypes/detail/model.hpp>

// The operations that a service's two types stand for, in any mapping: the reverse of DDS-RPC 7.5.1.
namespace wirecall::detail {

/// It points into the types.
struct OperationTypes {
  /// The member of the request, or of its union, that has the In; and that of the reply that has the Result.
  const xtypes::Member* call;
  const xtypes::Member* returned;
  /// The Result's options.
  const xtypes::Member* out;
  std::vector<const xtypes::Member*> exceptions;

  const std::string& name() const { return call->name; }
};

/// None if they are a plain pair of types.
std::vector<OperationTypes> read_operations(const xtypes::Type& request, const xtypes::Type& reply);

/// The members of an In or an Out, without the one that the Basic mapping gives an empty one.
std::vector<const xtypes::Member*> parameters_in(const xtypes::Member& in_or_out);

/// As an interface has it. It raises only what is a struct.
xtypes::Operation operation_of(const OperationTypes& types);
/// Such as "float setSpeed(in float speed) raises (robot::TooFast)".
std::string to_string(const xtypes::Operation& operation);

}  // namespace wirecall::detail
