#include <algorithm>
#include <array>
#include <set>

#include <wirecall/xtypes/detail/model.hpp>

namespace wirecall::xtypes {
namespace {

void add_ancestors(const Declaration& declaration, std::vector<const Declaration*>& found) {
  for (const Declaration* base : declaration.bases) {
    if (std::ranges::count(found, base) != 0) continue;
    add_ancestors(*base, found);
    found.push_back(base);
  }
}

}  // namespace

const Type& Type::resolved() const {
  const Type* type = this;
  while (type->kind == Kind::named && type->declaration->kind == Declaration::Kind::alias)
    type = &type->declaration->type;
  return *type;
}

Integer Integer::of(std::int64_t value) {
  const auto bits = static_cast<std::uint64_t>(value);
  return {value < 0 ? 0 - bits : bits, value < 0};
}

std::string Declaration::scoped_name(std::string_view separator) const {
  if (scope == nullptr || scope->scope == nullptr) return name;
  return scope->scoped_name(separator).append(separator).append(name);
}

std::vector<const Declaration*> Declaration::ancestors() const {
  std::vector<const Declaration*> found;
  add_ancestors(*this, found);
  return found;
}

std::vector<const Member*> Declaration::all_members() const {
  std::vector<const Member*> all =
      bases.empty() ? std::vector<const Member*>{} : bases.front()->all_members();
  for (const Member& member : members) all.push_back(&member);
  return all;
}

bool is_integer(Primitive primitive) {
  return primitive == Primitive::octet || (primitive >= Primitive::int8 && primitive <= Primitive::uint64);
}

bool is_floating(Primitive primitive) { return primitive >= Primitive::float32; }

unsigned bits_of(Primitive primitive) {
  constexpr std::array<unsigned, 15> bits{8, 8, 8, 16, 8, 8, 16, 16, 32, 32, 64, 64, 32, 64, 128};
  return bits.at(static_cast<std::size_t>(primitive));
}

Primitive unsigned_holding(unsigned bits) {
  for (const Primitive primitive : {Primitive::uint8, Primitive::uint16, Primitive::uint32}) {
    if (bits <= bits_of(primitive)) return primitive;
  }
  return Primitive::uint64;
}

bool holds(Primitive primitive, Integer value) {
  using enum Primitive;
  const std::uint64_t all_ones = ~std::uint64_t{0} >> (64 - bits_of(primitive));
  const bool is_signed = primitive == int8 || primitive == int16 || primitive == int32 || primitive == int64;
  if (!is_signed) return !value.negative && value.magnitude <= all_ones;
  return value.magnitude <= all_ones / 2 + (value.negative ? 1 : 0);
}

std::int64_t number_of(const Value& label) {
  if (const auto* enumerator = std::get_if<Enumerator>(&label))
    return enumerator->enumeration->members[enumerator->index].number;
  if (const auto* character = std::get_if<Character>(&label)) return character->code;
  if (const auto* boolean = std::get_if<bool>(&label)) return *boolean ? 1 : 0;
  return std::get<Integer>(label).wrapped();
}

std::optional<Value> unused_label(const Declaration& declaration) {
  std::set<std::int64_t> used;
  for (const Member& member : declaration.members) {
    for (const Value& label : member.labels) used.insert(number_of(label));
  }
  const Type& type = declaration.type.resolved();
  // The candidate with that ordinal, or nothing if the type has no more values.
  const auto candidate = [&](std::uint32_t n) -> std::optional<Value> {
    if (type.kind == Type::Kind::named) {
      return n < type.declaration->members.size() ? std::optional<Value>{Enumerator{type.declaration, n}}
                                                  : std::nullopt;
    }
    if (type.primitive == Primitive::boolean) return n < 2 ? std::optional<Value>{n == 1} : std::nullopt;
    if (bits_of(type.primitive) < 32 && n >> bits_of(type.primitive) != 0) return std::nullopt;
    if (!is_integer(type.primitive)) return Character{n};
    return holds(type.primitive, {n}) ? Integer{n}
                                      : Integer::of(n - (std::int64_t{1} << bits_of(type.primitive)));
  };
  for (std::uint32_t n = 0;; ++n) {
    auto value = candidate(n);
    if (!value || !used.contains(number_of(*value))) return value;
  }
}

}  // namespace wirecall::xtypes
