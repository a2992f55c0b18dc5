#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include <wirecall/dds/errors.hpp>
#include <wirecall/rpc/params.hpp>
#include <wirecall/xtypes/detail/shape.hpp>

namespace wirecall {

namespace detail {
struct DynamicAccess;
}

enum class TypeKind {
  boolean,
  octet,
  char8,
  char16,
  int8,
  uint8,
  int16,
  uint16,
  int32,
  uint32,
  int64,
  uint64,
  float32,
  float64,
  float128,
  string,
  wide_string,
  sequence,
  array,
  map,
  enumeration,
  bitmask,
  bitset,
  structure,
  union_
};

enum class TypeForm { idl, xml, xsd };

/// The annotations that an IDL or XML file declares itself: by name, the values that were given, as IDL
/// literals.
using Annotations = std::map<std::string, std::map<std::string, std::string>>;

struct DynamicMember;
struct TypeOptions;

/// As the options of wirecall-idl. Set members by name: more may be added.
struct LoadOptions {
  std::vector<std::string> include_dirs{};
  std::vector<std::string> defines{};
  Extensibility default_extensibility = Extensibility::final;
  /// For the types that interfaces imply, such as `robot::RobotControl_Request`.
  Mapping mapping = Mapping::enhanced;
};

/// A type as a value, which never changes and is cheap to copy. A typedef has its own name and is otherwise
/// the type that it stands for. What is wrong or does not apply throws `dds::core::InvalidArgumentError`.
class DynamicType {
 public:
  /// A primitive, or a string without a bound.
  DynamicType(TypeKind kind = TypeKind::int32);

  /// Any type that can be a member of a wire type.
  template <class T>
  static DynamicType of() {
    return DynamicType{xtypes::model_of(xtypes::ShapeOf<T>::value)};
  }

  /// The type with that scoped name in a file, whose extension tells its form.
  static DynamicType load(const std::string& path, std::string_view name, const LoadOptions& options = {});
  /// The same from text, which can include no files.
  static DynamicType parse(std::string_view text, TypeForm form, std::string_view name,
                           const LoadOptions& options = {});

  static DynamicType string(std::uint32_t bound);
  static DynamicType wide_string(std::uint32_t bound);
  static DynamicType sequence(const DynamicType& element, std::uint32_t bound = unbounded);
  static DynamicType array(const DynamicType& element, std::uint32_t length);
  static DynamicType map(const DynamicType& key, const DynamicType& value, std::uint32_t bound = unbounded);
  static DynamicType alias(std::string_view name, const DynamicType& type);
  /// An enum, a bitmask, a bitset, a struct or a union.
  static DynamicType define(TypeKind kind, std::string_view name, const std::vector<DynamicMember>& members,
                            const TypeOptions& options);
  /// A final struct.
  static DynamicType structure(std::string_view name, const std::vector<DynamicMember>& members);

  TypeKind kind() const;
  /// Its scoped name, or else as IDL spells it.
  std::string name() const;
  /// Of a string, a sequence or a map, or an array's length.
  std::uint32_t bound() const;
  /// Of a sequence or an array, or a map's value.
  DynamicType element_type() const;
  DynamicType key_type() const;
  /// Of what `define` makes, with those of its bases first.
  std::vector<DynamicMember> members() const;
  TypeOptions options() const;

  /// It and all that it uses.
  std::string to_text(TypeForm form) const;

  /// Why a reader of this type could not take a writer's samples, with the member and the rule. Nothing if it
  /// could.
  std::optional<std::string> why_not_assignable_from(const DynamicType& writer,
                                                     const TypeConsistency& policy = {}) const;

  /// Whether they are alike on the wire and in their members' names, whatever the types are called.
  friend bool operator==(const DynamicType& a, const DynamicType& b) {
    return a.type_ == b.type_ || !a.why_not_assignable_from(b, {.allow_type_coercion = false});
  }

 private:
  friend struct detail::DynamicAccess;
  explicit DynamicType(std::shared_ptr<const xtypes::Type> type) : type_{std::move(type)} {}

  std::shared_ptr<const xtypes::Type> type_;
};

/// A member, a branch, an enumerator, a flag or a bit field. Set all but the first two by name: more may be
/// added.
struct DynamicMember {
  std::string name;
  DynamicType type{};

  /// Unset: one more than the member before, or the hash of its name.
  std::optional<std::uint32_t> id{};
  bool key = false;
  bool optional = false;
  bool external = false;
  bool must_understand = false;
  TryConstruct try_construct = TryConstruct::discard;

  /// The discriminator's values that select a branch.
  std::vector<std::int64_t> labels{};
  /// The default branch, or the default enumerator.
  bool is_default = false;

  /// An enumerator's value, or the lowest bit of a flag or a field. Unset: what follows the one before.
  std::optional<std::int64_t> value{};
  /// A bit field's.
  unsigned width = 0;

  /// Only read, from a type that was loaded.
  Annotations annotations{};
};

/// Set members by name: more may be added.
struct TypeOptions {
  Extensibility extensibility = Extensibility::final;
  /// A struct's.
  std::optional<DynamicType> base{};
  bool hashed_ids = false;
  /// A union's.
  DynamicType discriminator{};
  /// Of an enum, a bitmask or a bitset.
  unsigned bit_bound = 32;
  /// Only read, from a type that was loaded.
  Annotations annotations{};
};

}  // namespace wirecall
