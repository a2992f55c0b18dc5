#pragma once

#include <wirecall/dynamic/dynamic_data.hpp>
#include <wirecall/objects/detail/method.hpp>

// A property or an argument as a dynamic value. It is the member "value" of a struct, which lets it be
// absent. A build without dynamic types does not have these.
namespace wirecall::detail {

DynamicType box_for(const xtypes::Shape& shape);
DynamicData boxed(const xtypes::Shape& shape, const WriteValues& write);

/// Throws `dds::rpc::RemoteException` if the property is read-only or cannot hold the value. Its setter may
/// throw anything.
void set_from_box(const Property& property, const DynamicData& box);

}  // namespace wirecall::detail
