#pragma once

#include <wirecall/cdr/codec.hpp>
#include <wirecall/dds/detail/type_support.hpp>
#include <wirecall/xtypes/detail/shape.hpp>

namespace wirecall {

class DynamicData;
class DynamicType;

/// What a writer, a reader, a requester or a replier can have: a wire type, or `DynamicData`.
template <class T>
concept SampleType = std::same_as<T, DynamicData> || cdr::WireType<T>;

namespace detail {

template <class T>
concept Dynamic = std::same_as<T, DynamicData>;

/// In the library of dynamic types. Throws unless it is a struct or a union.
SharedSupport type_support_of(const DynamicType& type);

template <cdr::WireType T>
class CompiledType final : public TypeSupport {
 public:
  constexpr CompiledType() {
    name = cdr::type_name<T>;
    default_representation = cdr::default_representation<T>;
    representations = cdr::detail::description_of<T>.allowed;
    is_keyed = cdr::is_keyed<T>;
#ifndef WIRECALL_NO_TYPE_DISCOVERY
    shape = &xtypes::ShapeOf<T>::value;
#endif
  }

  std::shared_ptr<void> make() const override {
    return {new T{}, [](void* value) { delete static_cast<T*>(value); }};
  }
  void reset(void* value) const override { typed(value) = std::move(*std::make_unique<T>()); }

  cdr::Buffer encode(const void* value, cdr::Representation representation) const override {
    return cdr::encode(typed(value), representation);
  }
  cdr::DecodeError decode(cdr::Bytes payload, void* value, const cdr::DecodeLimits& limits) const override {
    return cdr::decode(payload, typed(value), limits);
  }

  cdr::KeyHash instance_of(const void* value) const override { return cdr::key_hash(typed(value)); }

  cdr::Buffer encode_key([[maybe_unused]] const void* value,
                         [[maybe_unused]] cdr::Representation representation,
                         [[maybe_unused]] cdr::detail::KeyForm form) const override {
    if constexpr (cdr::is_keyed<T>) return cdr::detail::encode_key(typed(value), representation, form);
    return {};
  }

  std::optional<std::size_t> decode_key([[maybe_unused]] cdr::Bytes payload,
                                        [[maybe_unused]] cdr::detail::KeyForm form,
                                        [[maybe_unused]] void* value,
                                        [[maybe_unused]] const cdr::DecodeLimits& limits) const override {
    if constexpr (cdr::is_keyed<T>)
      return cdr::detail::read_serialized_key(payload, form, typed(value), limits);
    return std::nullopt;
  }

 private:
  static T& typed(void* value) { return *static_cast<T*>(value); }
  static const T& typed(const void* value) { return *static_cast<const T*>(value); }
};

template <cdr::WireType T>
inline constexpr CompiledType<T> type_support_for{};

}  // namespace detail
}  // namespace wirecall
