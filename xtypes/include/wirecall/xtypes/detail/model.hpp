#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include <wirecall/cdr/representation.hpp>

// Types, constants and interfaces as values, with every name resolved and every expression evaluated.
namespace wirecall::xtypes {

using cdr::Extensibility;
struct Declaration;

struct SourceFile {
  std::string path;
  /// UTF-8 with plain line ends, whatever the file has.
  std::string text;
};

struct Position {
  const SourceFile* file = nullptr;
  std::size_t offset = 0;
};

enum class Primitive {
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
  float128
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

  /// What it is behind any typedefs.
  const Type& resolved() const;
  friend bool operator==(const Type&, const Type&) = default;
};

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
  bool is_key = false;
  bool is_optional = false;
  bool is_external = false;
  bool must_understand = false;
  std::optional<Value> default_value{};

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

  /// A constant's, what a typedef stands for, or a union's discriminator.
  Type type{};
  Value value{};

  std::vector<const Declaration*> bases{};
  /// Without those of the bases.
  std::vector<Member> members{};
  std::vector<Operation> operations{};
  Extensibility extensibility = Extensibility::final;
  bool has_hashed_ids = false;
  unsigned bit_bound = 32;
  ServiceAnnotations service{};

  std::string scoped_name(std::string_view separator = "::") const;
  /// All bases and their bases, each once and before what derives from it.
  std::vector<const Declaration*> ancestors() const;
  /// Inherited ones first.
  std::vector<const Member*> all_members() const;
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
};

bool is_integer(Primitive primitive);
bool is_floating(Primitive primitive);
unsigned bits_of(Primitive primitive);
/// The narrowest unsigned type with that many bits.
Primitive unsigned_holding(unsigned bits);
/// Whether an integer type has that value.
bool holds(Primitive primitive, Integer value);
/// The number that a label stands for on the wire.
std::int64_t number_of(const Value& label);
/// The first value of a union's discriminator that no case names, if there is one.
std::optional<Value> unused_label(const Declaration& declaration);

}  // namespace wirecall::xtypes
