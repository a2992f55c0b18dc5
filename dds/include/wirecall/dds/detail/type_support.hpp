#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include <wirecall/cdr/decode_limits.hpp>
#include <wirecall/cdr/detail/key_form.hpp>
#include <wirecall/cdr/detail/member_info.hpp>
#include <wirecall/cdr/errors.hpp>
#include <wirecall/cdr/representation.hpp>

namespace wirecall::xtypes {
struct Shape;
struct Type;
}  // namespace wirecall::xtypes

namespace wirecall::detail {

/// A wire type with its C++ type erased, so that all but serialization is compiled once, in the library.
class TypeSupport {
 public:
  std::string_view name;
  cdr::Representation default_representation = cdr::Representation::xcdr2;
  cdr::detail::RepresentationSet representations{};
  bool is_keyed = false;
  bool has_xml = false;
  /// False where values are in a form that only the library knows.
  bool has_struct = true;
  /// A compiled type's definition, in a build with type discovery.
  const xtypes::Shape* shape = nullptr;

  /// The definition of a type that was made at run time.
  virtual std::shared_ptr<const xtypes::Type> model() const { return nullptr; }
  /// Keeps such a type in being. A compiled one needs no owner.
  virtual std::shared_ptr<const TypeSupport> share() const { return {std::shared_ptr<void>{}, this}; }

  /// A value with its defaults, on the heap, since a type with a large array would overflow the stack.
  virtual std::shared_ptr<void> make() const = 0;
  virtual void reset(void* value) const = 0;
  virtual cdr::Buffer encode(const void* value, cdr::Representation representation) const = 0;
  virtual cdr::DecodeError decode(cdr::Bytes payload, void* value, const cdr::DecodeLimits& limits) const = 0;

  // The rest is for a keyed type.
  virtual cdr::KeyHash instance_of(const void* /*value*/) const { return {}; }
  virtual cdr::Buffer encode_key(const void* /*value*/, cdr::Representation /*representation*/,
                                 cdr::detail::KeyForm /*form*/) const {
    return {};
  }
  /// Returns how many bytes are left over, or nothing if it is no key in that form.
  virtual std::optional<std::size_t> decode_key(cdr::Bytes /*payload*/, cdr::detail::KeyForm /*form*/,
                                                void* /*value*/, const cdr::DecodeLimits& /*limits*/) const {
    return std::nullopt;
  }

  /// Reads the payload of a dispose or an unregister in whichever form it has. `hash` came beside it.
  /// If both forms fit, it is taken to have the `likely` one.
  bool read_key(cdr::Bytes payload, const std::optional<cdr::KeyHash>& hash, void* value,
                const cdr::DecodeLimits& limits,
                cdr::detail::KeyForm likely = cdr::detail::KeyForm::usual) const;

 protected:
  constexpr TypeSupport() = default;
  ~TypeSupport() = default;
};

using SharedSupport = std::shared_ptr<const TypeSupport>;

}  // namespace wirecall::detail
