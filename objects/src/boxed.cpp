#include <fmt/core.h>

#include <wirecall/dynamic/detail/access.hpp>
#include <wirecall/objects/detail/boxed.hpp>
#include <wirecall/rpc/errors.hpp>

namespace wirecall::detail {

DynamicType box_for(const xtypes::Shape& shape) {
  return DynamicType::structure("Box", {{.name = "value",
                                         .type = DynamicAccess::type(model_of(shape)),
                                         .optional = shape.kind == xtypes::Shape::Kind::optional}});
}

DynamicData boxed(const xtypes::Shape& shape, const WriteValues& write) {
  cdr::Buffer payload;
  cdr::detail::Encoder out{payload, cdr::Representation::xcdr2, std::endian::native};
  out.begin_payload(Extensibility::final);
  write(out);
  out.end_payload();
  return DynamicData::from_payload(box_for(shape), payload.bytes());
}

void set_from_box(const Property& property, const DynamicData& box) {
  if (property.set == nullptr)
    throw dds::rpc::RemoteUnsupportedError{fmt::format("the property '{}' is read-only", property.name)};
  const cdr::Buffer payload = box.to_payload(cdr::Representation::xcdr2);
  const cdr::DecodeLimits limits;
  cdr::detail::Decoder in{payload.bytes(), Extensibility::final, limits};
  property.set(in);
  if (!in.ok())
    throw dds::rpc::RemoteInvalidArgumentError{
        fmt::format("the property '{}' cannot hold that: {}", property.name, describe(in.error()))};
}

}  // namespace wirecall::detail
