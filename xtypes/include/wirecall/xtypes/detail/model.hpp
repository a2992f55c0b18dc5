#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include <wirecall/cdr/detail/member_info.hpp>
#include <wirecall/xtypes/detail/primitive.hpp>

// Types, constants and interfaces as values, with every name resolved and every expression evaluated.
namespace wirecall::xtypes {

using cdr::Extensibility;
using cdr::TryConstruct;
struct Declaration;

struct SourceFile {
  std::string path;
  /// UTF-8 with plain line ends, whatever the file has.
  std::string text;
  /// The offset of each line end. The first diagnostic fills it in.
  mutable std::vector<std::size_t> line_ends{};
};

struct Position {
  const SourceFile* file = nullptr;
  std::size_t offset = 0;
};

struct Type {
  enum class Kind { primitive, string, wide_string, sequence, array, map, named };

  static Type of(Primitive primitive) { return {Kind::primitive, primitive}; }
  static Type of(const Declaration& declaration) {
    return {.kind = Kind::named, .declaration = &declaration};
  }

  Kind kind = Kind::primitive;
  Primitive primitive = Primitive::int32;
  /// An array's length, or a bound. 0 is unbounded.
  std::uint32_t bound = 0;
  /// The element, or a map's key and value. An array of several dimensions is an array of arrays.
  std::vector<Type> arguments{};
  const Declaration* declaration = nullptr;
  /// The annotations of a sequence's elements or a map's values.
  TryConstruct element_try_construct = TryConstruct::discard;
  bool has_external_elements = false;
  /// A wide string of ROS 2, which takes four bytes for each character. A TypeObject cannot say that.
  bool has_long_characters = false;

  /// What it is behind any typedefs.
  const Type& resolved() const;
  /// Whether, behind any typedefs, it is a struct or an exception.
  bool is_struct() const;
  friend bool operator==(const Type&, const Type&) = default;
};

/// A type, and a share in all that it refers to.
using SharedType = std::shared_ptr<const Type>;

/// Holds every value of both int64 and uint64. Zero is not negative.
struct Integer {
  std::uint64_t magnitude = 0;
  bool negative = false;

  static Integer of(std::int64_t value);
  /// Modulo 2^64.
  std::int64_t wrapped() const { return static_cast<std::int64_t>(negative ? 0 - magnitude : magnitude); }
  friend bool operator==(const Integer&, const Integer&) = default;
};

struct Character {
  char32_t code = 0;
  friend bool operator==(const Character&, const Character&) = default;
};

struct Enumerator {
  const Declaration* enumeration = nullptr;
  std::size_t index = 0;
  friend bool operator==(const Enumerator&, const Enumerator&) = default;
};

using Value = std::variant<Integer, double, bool, Character, std::string, Enumerator>;

/// A @default. For an array or a sequence it may be a list, which has the elements of all dimensions in a
/// row.
using Default = std::variant<Value, std::vector<Value>>;

/// A @range, @min or @max. On a collection it is for the elements, or for a map's values.
struct Range {
  bool empty() const { return !min && !max; }
  bool contains(Integer value) const;
  /// The limits are rounded to that type first.
  bool contains(long double value, Primitive type) const;
  /// What a new value has in place of zero, if zero is outside. Otherwise null.
  const Value* nearest_to_zero() const;

  std::optional<Value> min{};
  std::optional<Value> max{};
};

/// The applications of user-declared annotations: by name, the values that were given.
using Annotations = std::map<std::string, std::map<std::string, Value>>;

/// A member of a struct, a branch of a union, a parameter, an enumerator, a flag or a bit field.
struct Member {
  enum class Direction { in, out, inout };

  std::string name;
  Type type{};
  Position position{};
  std::string comment{};
  Annotations annotations{};

  /// As given or hashed; in a finished declaration, every member of a struct or union has one.
  std::optional<std::uint32_t> id{};
  /// The argument of its @hashid, which may be empty.
  std::optional<std::string> hashid{};
  bool is_key = false;
  bool is_optional = false;
  bool is_external = false;
  bool must_understand = false;
  std::optional<Default> default_value{};
  Range range{};
  TryConstruct try_construct = TryConstruct::discard;
  std::string unit{};

  std::vector<Value> labels{};
  /// A union's default branch, or an enum's default enumerator.
  bool is_default = false;

  Direction direction = Direction::in;

  /// An enumerator's value, or the lowest bit of a flag or a bit field.
  std::int64_t number = 0;
  /// A bit field's.
  unsigned width = 0;
};

struct Operation {
  std::string name;
  Position position{};
  std::string comment{};
  Annotations annotations{};
  std::optional<Type> result{};
  std::vector<Member> parameters{};
  std::vector<const Declaration*> raises{};
  bool is_mutable = false;
  /// Its result comes any number of times.
  bool is_feed = false;
  bool is_idempotent = false;
  /// For the operations that an attribute implies (DDS-RPC 7.5.1.1.3), its name.
  std::string attribute{};
};

/// The annotations of DDS-RPC on an interface or on one of a pair of types.
struct ServiceAnnotations {
  std::string request_topic;
  std::string reply_topic;
  std::string request_profile;
  std::string reply_profile;
  bool is_request_type = false;
  bool is_reply_type = false;
};

struct Declaration {
  enum class Kind {
    module,
    constant,
    alias,
    enumeration,
    bitmask,
    bitset,
    structure,
    exception,
    union_,
    interface,
    annotation
  };

  Kind kind = Kind::module;
  std::string name{};
  /// Null for the outermost module, which has no name.
  const Declaration* scope = nullptr;
  Position position{};
  std::string comment{};
  Annotations annotations{};
  /// False while it has only been declared forward, or its body is being read.
  bool is_complete = false;
  /// One of the common types of DDS-RPC 7.5.1.1.1.
  bool is_builtin = false;
  /// An exception whose first member is the message that Fast DDS's mapping implies.
  bool has_message = false;

  /// A constant's, what a typedef stands for, or a union's discriminator.
  Type type{};
  Value value{};
  /// A typedef's, or a discriminator's.
  std::optional<Default> default_value{};
  /// A typedef's.
  Range range{};
  /// The other annotations of a discriminator.
  bool has_discriminator_key = false;
  TryConstruct discriminator_try_construct = TryConstruct::discard;
  cdr::detail::RepresentationSet representations{};

  std::vector<const Declaration*> bases{};
  /// Without those of the bases.
  std::vector<Member> members{};
  std::vector<Operation> operations{};
  Extensibility extensibility = Extensibility::final;
  /// For a module, these two say what its types have unless they say otherwise.
  bool has_hashed_ids = false;
  bool is_nested = false;
  unsigned bit_bound = 32;
  ServiceAnnotations service{};

  std::string scoped_name(std::string_view separator = "::") const;
  /// All bases and their bases, each once and before what derives from it.
  std::vector<const Declaration*> ancestors() const;
  /// Inherited ones first.
  std::vector<const Member*> all_members() const;
  /// The same one by one.
  std::size_t member_count() const;
  const Member& member_at(std::size_t index) const;
  /// An enum's default enumerator, or a union's default branch. Otherwise the first.
  std::size_t default_index() const;
  bool has_key() const;
};

/// One IDL file with all that it includes. Declarations refer to each other, so it cannot be copied.
struct Model {
  struct Entry {
    const Declaration* declaration;
    bool is_forward = false;
    /// Whether the main file has it, rather than one that it includes.
    bool is_own = false;
  };

  Model() { declarations.emplace_back(); }
  Model(Model&&) noexcept = default;
  Model& operator=(Model&&) noexcept = default;

  std::deque<SourceFile> files;
  /// The first is the outermost module.
  std::deque<Declaration> declarations;
  /// All but modules, each after what it uses.
  std::vector<Entry> order;
  /// The paths of the files that the main file includes itself.
  std::vector<std::string> includes;

  /// Adds a declaration under its scoped name, with the modules that it needs. It has no place in `order`.
  Declaration& add(Declaration::Kind kind, std::string_view scoped_name);
  /// Puts a declaration of this model under that name.
  void name(Declaration& declaration, std::string_view scoped_name);

 private:
  std::map<std::string, const Declaration*, std::less<>> modules_;
};

bool is_integer(Primitive primitive);
bool is_floating(Primitive primitive);
unsigned bits_of(Primitive primitive);
inline Primitive unsigned_holding(unsigned bits) { return integer_holding(bits, false); }
bool is_signed(Primitive primitive);
/// Whether an integer type has that value.
bool holds(Primitive primitive, Integer value);
bool is_less(Integer a, Integer b);
bool is_bitmask(const Type& type);
/// What is within all its arrays, sequences and map values, behind any typedefs.
const Type& innermost_of(const Type& type);

// What a member says itself, or else the nearest of its typedefs. `member` may be null, and so may the
// result.
const Default* default_of(const Type& type, const Member* member);
const Range* range_of(const Type& type, const Member* member);

/// The discriminator of a new union.
Value initial_label(const Declaration& declaration);
/// The label that a branch is given when it is selected.
Value first_label(const Declaration& declaration, const Member& branch);
/// The number that a label stands for on the wire.
std::int64_t number_of(const Value& label);
/// The first value of a union's discriminator that no case names, if there is one.
std::optional<Value> unused_label(const Declaration& declaration);
/// The value of a discriminator of that type that has that number, if there is one.
std::optional<Value> label_with(std::int64_t number, const Type& discriminator);
/// The branch of a union that the number selects. Null if none.
const Member* branch_for(const Declaration& declaration, std::int64_t number);

/// A name's hash. A member of a minimal TypeObject has no name but "#" and that, in hexadecimal.
std::uint32_t hash_of_name(const Member& member);
/// Whether it has only letters, digits and underscores, and does not start with a digit.
bool is_identifier(std::string_view name);

/// As in IDL, with an array's dimensions behind it. `name_of` spells a declaration.
std::string spell(const Type& type, const std::function<std::string(const Declaration&)>& name_of = {});

/// Visits the declarations that a type, or a declaration, names itself.
void for_each_named(const Type& type, const std::function<void(const Declaration&)>& visit);
void for_each_named(const Declaration& declaration, const std::function<void(const Declaration&)>& visit);
/// All that a type uses, each after what it needs, with a forward entry where they form a circle.
std::vector<Model::Entry> declarations_for(const std::vector<Type>& types);
/// The same with each name once, for types that have their own copies of what they both use.
std::vector<Model::Entry> distinct_declarations_for(const std::vector<Type>& types);

/// Makes the model the owner of a type of its declarations.
SharedType share(Model model, Type type);

}  // namespace wirecall::xtypes
