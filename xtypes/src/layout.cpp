#include <wirecall/xtypes/detail/layout.hpp>

namespace wirecall::xtypes {

std::size_t scalar_size(const Type& type) {
  if (type.kind == Type::Kind::primitive) return bits_of(type.primitive) / 8;
  const Declaration* const named = type.declaration;
  return named != nullptr && named->kind <= Declaration::Kind::bitset
             ? bits_of(unsigned_holding(named->bit_bound)) / 8
             : 0;
}

Extensibility extensibility_of(const Type& type) {
  return type.declaration != nullptr && scalar_size(type) == 0 ? type.declaration->extensibility
                                                               : Extensibility::final;
}

bool is_delimited(const Type& collection) {
  const Type& element =
      collection.kind == Type::Kind::array ? innermost(collection) : collection.arguments.back().resolved();
  if (element.kind == Type::Kind::primitive) return false;
  return collection.kind != Type::Kind::map || element.declaration == nullptr ||
         element.declaration->kind > Declaration::Kind::bitmask;
}

bool has_rows(const Type& collection) {
  return collection.kind == Type::Kind::array &&
         collection.arguments.front().resolved().kind == Type::Kind::array;
}

const Type& innermost(const Type& array) {
  return array.kind == Type::Kind::array ? innermost(array.arguments.front().resolved()) : array;
}

}  // namespace wirecall::xtypes
