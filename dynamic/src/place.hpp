#pragma once

#include <span>

#include <wirecall/dynamic/detail/access.hpp>
#include <wirecall/xtypes/detail/layout.hpp>

namespace wirecall::detail {

/// The memory of a value. One that is not set has its defaults, or is absent if it is optional, so a large
/// default costs nothing and a type can hold itself.
struct Cell {
  /// A scalar, a string, or a collection of scalars, as in memory. For a union, its discriminator as an
  /// int64.
  std::string bytes{};
  /// Members, a union's one branch, other elements, or a map's keys and values in turn, sorted.
  std::vector<Cell> parts{};
  bool is_set = false;
};

/// The enumerator that has those bits on the wire. Null if none.
const xtypes::Member* enumerator_with(const xtypes::Type& enumeration, std::uint64_t bits);
/// Null unless it is a declaration of that kind.
const xtypes::Declaration* declared_as(const xtypes::Type& resolved, xtypes::Declaration::Kind kind);

/// The count of members if there is none of that name. It is quick if it is at `guess`.
std::size_t index_of(const xtypes::Declaration& type, std::string_view name, std::size_t guess = 0);

/// A value with its type. Reading needs no cell; changing does.
class Place {
 public:
  Place(const xtypes::Type& type, Cell* cell, const xtypes::Member* member = nullptr)
      : declared_{&type},
        type_{&type.resolved()},
        member_{member},
        cell_{cell},
        try_construct_{member != nullptr ? member->try_construct : TryConstruct::discard} {}

  const xtypes::Type& declared_type() const { return *declared_; }
  const xtypes::Type& type() const { return *type_; }
  const xtypes::Member* member() const { return member_; }
  bool is(xtypes::Declaration::Kind kind) const { return declared_as(*type_, kind) != nullptr; }
  bool is_present() const { return member_ == nullptr || !member_->is_optional || is_set(); }

  bool is_new() const { return !is_set(); }
  /// The member's, or what its collection says of its elements.
  TryConstruct try_construct() const { return try_construct_; }
  /// Null if it has none.
  const xtypes::Range* range() const {
    return range_ != nullptr ? range_ : xtypes::range_of(*declared_, member_);
  }
  /// Whether a number is within its range.
  bool is_in_range() const;

  /// A scalar's but for a long double, without its sign extended.
  std::uint64_t bits() const;
  /// An integer's, a character's, a boolean's or an enum's value.
  xtypes::Integer integer() const;
  long double real() const;
  /// Whether an integer, a character, a boolean, a bit field or a set of bits can have that value.
  bool holds(xtypes::Integer value) const;
  /// Those of a string of either width.
  std::string bytes() const;
  /// The elements of a collection of scalars, if it has been set. Otherwise null.
  const std::string* packed() const;

  /// Elements, a map's entries, or members, flags and fields.
  std::size_t size() const;
  /// In a map each key is followed by its value. In a union it is any branch, which if not selected is new.
  Place part(std::size_t index) const;
  std::int64_t discriminator() const;
  /// Null if none is selected.
  const xtypes::Member* branch() const;
  Place selected() const {
    return part(static_cast<std::size_t>(branch() - type_->declaration->members.data()));
  }

  /// Gives it memory of its own, with its defaults.
  void set() const;
  /// The part for changing. A branch is selected.
  Place open(std::size_t index) const;
  void set_bits(std::uint64_t bits) const;
  void set_real(long double value) const;
  void set_discriminator(std::int64_t number) const;
  /// A value of the same type and range in another cell.
  Place in(Cell& other) const;
  /// With a cell that was filled for the same type.
  void replace(Cell value) const;
  Cell& cell() const { return *cell_; }

  /// Sorts a map. False if a key occurs twice.
  bool sort_entries() const;

 private:
  bool is_set() const { return cell_ != nullptr && cell_->is_set; }
  std::uint64_t whole_bits() const;
  /// What it has while it is not set: one value, which fills an array, or those of all its elements. Empty if
  /// it has only the defaults of its type.
  struct Initial {
    std::span<const xtypes::Value> values{};
    bool is_list = false;
  };
  Initial initial() const;
  /// The same for a scalar or a string, for which its range counts too. Null if there is none.
  const xtypes::Value* initial_value() const;
  Place element(std::size_t index) const;
  /// Copies a scalar, a string or an array of them.
  void copy_from(const Place& other) const;

  const xtypes::Type* declared_;
  const xtypes::Type* type_;
  const xtypes::Member* member_;
  Cell* cell_;
  TryConstruct try_construct_;
  /// For an element, what its collection hands down.
  const xtypes::Range* range_ = nullptr;
  Initial initial_{};
  /// Of an element within a collection of scalars.
  std::size_t offset_ = 0;
  /// For a flag or a bit field, the bitmask or the bitset that it is in, and which it is.
  const xtypes::Type* holder_ = nullptr;
  const xtypes::Member* field_ = nullptr;
};

/// As `std::map` orders keys.
bool key_less(const Place& a, const Place& b);
bool same_value(const Place& a, const Place& b);
/// Cuts a string, a sequence or a map to its bound.
void trim(const Place& value);
/// Sets the number of parts of a value that is set. New ones have their defaults.
void resize(const Place& sequence, std::size_t size);

struct DynamicRoot {
  DynamicType type;
  Cell cell{};

  Place place() { return {*DynamicAccess::model(type), &cell}; }
};

/// Counts how deep a value is. The default of a type that holds itself in an external member may have no end.
class Depth {
 public:
  static constexpr std::size_t most = 500;

  /// Throws `cdr::EncodeError` beyond the most.
  explicit Depth(std::size_t& depth);
  Depth(const Depth&) = delete;
  Depth& operator=(const Depth&) = delete;
  ~Depth() { --depth_; }

 private:
  std::size_t& depth_;
};

}  // namespace wirecall::detail
