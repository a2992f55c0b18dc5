#pragma once

#include <wirecall/dynamic/dynamic_data.hpp>

#include "parameter_messages.hpp"

// Between the values of properties and those of parameters. An enum is the name of its enumerator, and what a
// parameter has no type for is a string of JSON.
namespace wirecall::detail::ros2 {

ParameterType parameter_type_of(const DynamicType& type);

/// It is not set for a value that is absent, or for an integer above the greatest `int64`.
ParameterValue to_parameter(const DynamicView& value);

/// Throws `dds::core::InvalidArgumentError` if the value is of another type, or does not fit.
void assign(DynamicRef to, const ParameterValue& value);

}  // namespace wirecall::detail::ros2
