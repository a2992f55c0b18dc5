#include <algorithm>
#include <set>

#include <fmt/core.h>

#include <wirecall/cdr/detail/member_info.hpp>
#include <wirecall/xtypes/detail/validity.hpp>

namespace wirecall::xtypes {
namespace {

[[noreturn]] void refuse_type(const Declaration& declaration, std::string_view why) {
  throw InvalidType{fmt::format("the type {} {}", declaration.scoped_name(), why)};
}

/// A circle must pass through a struct or a union, by way of a sequence, a map or an external member.
class StructureCheck {
 public:
  void run(const Type& type) {
    measure(type, true, 0);
    while (!deferred_.empty()) {
      const Declaration* next = deferred_.back();
      deferred_.pop_back();
      measure(*next, 0);
    }
    std::set<const Declaration*> seen;
    for_each_named(type, [&](const Declaration& it) { walk(it, seen, 0); });
  }

 private:
  struct Size {
    std::uint64_t weight = 1;
    std::size_t height = 0;
  };

  static void require_shallow(std::size_t depth) {
    if (depth > limits::type_depth)
      throw InvalidType{fmt::format("types are nested more than {} deep; flatten them", limits::type_depth)};
  }

  static Size checked(Size size) {
    require_shallow(++size.height);
    if (size.weight <= limits::type_weight) return size;
    throw InvalidType{fmt::format("a type holds more than {} values; use sequences in place of arrays",
                                  limits::type_weight)};
  }

  Size measure(const Type& type, bool is_by_value, std::size_t depth) {
    require_shallow(depth);
    if (type.declaration != nullptr && type.declaration->kind == Declaration::Kind::alias) {
      return checked(measure(type.declaration->type, is_by_value, depth + 1));
    }
    if (type.declaration != nullptr) {
      if (is_by_value) return measure(*type.declaration, depth + 1);
      deferred_.push_back(type.declaration);
      return {};
    }
    if (type.kind == Type::Kind::map) require_leaf(type.arguments.front());
    if (type.arguments.empty()) return {};
    const bool is_array = type.kind == Type::Kind::array;
    if (is_array && type.bound == 0) throw InvalidType{"an array has no elements; give it some"};
    const Size element = measure(type.arguments.back(), is_by_value && is_array, depth + 1);
    return checked({is_array ? element.weight * type.bound : 1, element.height});
  }

  static void require_leaf(const Type& key) {
    const Type* type = &key;
    for (std::size_t depth = 0;
         type->declaration != nullptr && type->declaration->kind == Declaration::Kind::alias; ++depth) {
      require_shallow(depth);
      type = &type->declaration->type;
    }
    if (!type->arguments.empty() ||
        (type->declaration != nullptr && type->declaration->kind != Declaration::Kind::enumeration))
      throw InvalidType{"a map's key is neither a number, a string nor an enum; use one of those"};
  }

  Size measure(const Declaration& declaration, std::size_t depth) {
    const auto [known, is_new] = sizes_.try_emplace(&declaration);
    if (!is_new && !known->second)
      refuse_type(declaration, "holds itself; hold it in a sequence or with @external");
    if (!is_new) return *known->second;
    Size size;
    const auto add = [&](Size part) {
      size = {size.weight + part.weight, std::max(size.height, part.height)};
    };
    for (const Declaration* base : declaration.bases) add(measure(Type::of(*base), true, depth));
    add(measure(declaration.type, true, depth));
    for (const Member& member : declaration.members) add(measure(member.type, !member.is_external, depth));
    return *(known->second = checked(size));
  }

  /// Others walk types depth first too, along any reference.
  static void walk(const Declaration& declaration, std::set<const Declaration*>& seen, std::size_t depth) {
    require_shallow(depth);
    if (seen.insert(&declaration).second)
      for_each_named(declaration, [&](const Declaration& it) { walk(it, seen, depth + 1); });
  }

  /// Empty while it is being measured.
  std::map<const Declaration*, std::optional<Size>> sizes_;
  std::vector<const Declaration*> deferred_;
};

template <class Key>
void require_distinct(const Declaration& declaration, std::string_view what, Key key) {
  std::set<decltype(key(Member{}))> seen;
  for (const Member* member : declaration.all_members()) {
    if (!seen.insert(key(*member)).second)
      refuse_type(declaration,
                  fmt::format("has another member with the {} of '{}'; change one", what, member->name));
  }
}

void check_enumerated(const Declaration& declaration) {
  const bool is_enum = declaration.kind == Declaration::Kind::enumeration;
  const std::int64_t bits = declaration.bit_bound;
  if (bits < 1 || bits > (is_enum ? 32 : 64))
    refuse_type(declaration, is_enum ? "must have 1 to 32 bits" : "must have 1 to 64 bits");
  if (is_enum && declaration.members.empty()) refuse_type(declaration, "has no enumerator; give it one");
  require_distinct(declaration, "value", [](const Member& it) { return it.number; });
  for (const Member& member : declaration.members) {
    const bool fits =
        is_enum ? member.number >> std::min<std::int64_t>(bits, 31) == 0 || member.number >> (bits - 1) == -1
                : member.number >= 0 && member.number + std::max(member.width, 1U) <= bits;
    if (!fits)
      refuse_type(declaration,
                  fmt::format("has no room for '{}' in its {} bits; raise its bit bound", member.name, bits));
    const Primitive holder = member.type.primitive;
    if (declaration.kind == Declaration::Kind::bitset &&
        (member.width == 0 || member.type.kind != Type::Kind::primitive ||
         (holder == Primitive::boolean ? member.width != 1
                                       : !is_integer(holder) || bits_of(holder) < member.width)))
      refuse_type(declaration, fmt::format("has a field '{}' that does not fit its type; use a wider integer",
                                           member.name));
  }
}

void check_union(const Declaration& declaration) {
  const Type& type = declaration.type.resolved();
  if (type.declaration != nullptr
          ? type.declaration->kind != Declaration::Kind::enumeration && !is_bitmask(type)
          : type.kind != Type::Kind::primitive || is_floating(type.primitive))
    refuse_type(declaration, "must switch on an integer, a character, a boolean, an enum or a bitmask");
  if (declaration.members.empty()) refuse_type(declaration, "has no branch; give it one");
  std::set<std::int64_t> labels;
  for (const Member& branch : declaration.members) {
    const auto is_new = [&](const Value& label) { return labels.insert(number_of(label)).second; };
    if (branch.labels.empty() ? !branch.is_default || !unused_label(declaration)
                              : !std::ranges::all_of(branch.labels, is_new))
      refuse_type(declaration, fmt::format("has no label of its own for '{}'; give it one", branch.name));
    if (branch.is_optional || branch.is_key)
      refuse_type(declaration, "is a union, whose branches can be neither optional nor keys");
  }
  if (std::ranges::count_if(declaration.members, &Member::is_default) > 1)
    refuse_type(declaration, "has two default branches; keep one");
}

}  // namespace

bool is_limit_of(const Value& limit, const Type& type) {
  const Type& number = innermost_of(type);
  if (number.kind != Type::Kind::primitive) return false;
  if (const auto* const whole = std::get_if<Integer>(&limit))
    return is_integer(number.primitive) && holds(number.primitive, *whole);
  return std::holds_alternative<double>(limit) && is_floating(number.primitive);
}

void check_structure(const Type& type) { StructureCheck{}.run(type); }

void check_rules(const Declaration& declaration) {
  using Kind = Declaration::Kind;
  if (declaration.kind == Kind::alias) return;
  for (const Declaration* base : declaration.bases) {
    if (base->kind != declaration.kind || base->extensibility != declaration.extensibility)
      refuse_type(declaration, "must be of the kind and the extensibility of its base");
  }
  if (declaration.member_count() > limits::type_members)
    refuse_type(declaration, fmt::format("has more than {} members; split it", limits::type_members));
  require_distinct(declaration, "name", [](const Member& it) { return it.name; });
  if (declaration.kind == Kind::enumeration || declaration.kind == Kind::bitmask ||
      declaration.kind == Kind::bitset)
    return check_enumerated(declaration);
  require_distinct(declaration, "id", [](const Member& it) { return it.id; });
  for (const Member& member : declaration.members) {
    if (member.id > cdr::detail::max_member_id)
      refuse_type(declaration, fmt::format("gives '{}' an id beyond 28 bits; lower it", member.name));
    if (member.is_key && member.is_optional)
      refuse_type(declaration,
                  fmt::format("has an optional key, '{}'; make it one or the other", member.name));
  }
  if (declaration.kind == Kind::union_) check_union(declaration);
}

}  // namespace wirecall::xtypes
