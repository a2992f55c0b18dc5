#pragma once

#include <map>
#include <string>
#include <variant>
#include <vector>

#include <wirecall/cdr/description.hpp>
#include <wirecall/cdr/detail/local.hpp>
#include <wirecall/cdr/detail/name_hash.hpp>
#include <wirecall/cdr/external.hpp>

// Answers about a type at compile time: its kind, and its description with inheritance and ids worked out.
namespace wirecall::cdr::detail {

template <class T, class... Candidates>
concept OneOf = (std::is_same_v<T, Candidates> || ...);

/// A primitive that is the same in memory and on the wire, and for which every bit pattern is a value.
template <class T>
concept Scalar = OneOf<T, char, signed char, unsigned char, std::byte, char16_t, short, unsigned short, int,
                       unsigned, long, unsigned long, long long, unsigned long long, float, double>;

template <class T>
concept Primitive = Scalar<T> || OneOf<T, bool, long double>;

template <class T>
concept String = OneOf<T, std::string, std::u16string>;

template <class T, template <class...> class Template>
inline constexpr bool is_instance = false;
template <template <class...> class Template, class... Arguments>
inline constexpr bool is_instance<Template<Arguments...>, Template> = true;

template <class T>
concept Sequence = is_instance<T, std::vector>;
template <class T>
concept Map = is_instance<T, std::map>;
template <class T>
concept Optional = is_instance<T, std::optional>;
template <class T>
concept Boxed = is_instance<T, External>;

/// The `value_type` of an optional, found without instantiating that class.
template <class T>
struct OptionalValue;
template <class T>
struct OptionalValue<std::optional<T>> : std::type_identity<T> {};

/// Arrays of arrays are one array of several dimensions (XTypes 7.2.2.4.3).
template <class T>
struct ArrayShape {
  using Element = T;
  static constexpr std::size_t count = 1;
};
template <class T, std::size_t Size>
struct ArrayShape<std::array<T, Size>> {
  using Element = typename ArrayShape<T>::Element;
  static constexpr std::size_t count = Size * ArrayShape<T>::count;
};
template <class T>
using ArrayElement = typename ArrayShape<T>::Element;
template <class T>
concept Array = !std::is_same_v<ArrayElement<T>, T>;

template <class T>
concept Struct = requires { typename decltype(describe(Type<T>{}).shape)::BaseType; };
template <class T>
concept Union = requires { describe(Type<T>{}).shape.discriminator; };
template <class T>
concept Enum = std::is_same_v<typename decltype(describe(Type<T>{}))::EnumType, T>;
template <class T>
concept Packed = requires { typename decltype(describe(Type<T>{}))::HolderType; };

template <class T>
inline constexpr auto description_of = describe(Type<T>{});

template <class T>
concept Bitmask = Packed<T> && description_of<T>.is_mask;

/// The base of a struct, or void.
template <Struct T>
using BaseOf = typename decltype(description_of<T>.shape)::BaseType;
template <class T>
concept Derived = Struct<T> && !std::is_void_v<BaseOf<T>>;

template <class T>
constexpr Extensibility resolve_extensibility() {
  if constexpr (Derived<T>) {
    static_assert(Struct<BaseOf<T>> && std::is_base_of_v<BaseOf<T>, T>,
                  "wirecall: extends<> must name a base class that is described as a structure");
    constexpr Extensibility inherited = resolve_extensibility<BaseOf<T>>();
    static_assert(description_of<T>.extensibility.value_or(inherited) == inherited,
                  "wirecall: a struct must have the extensibility of its base");
    return inherited;
  } else {
    return description_of<T>.extensibility.value_or(Extensibility::final);
  }
}

template <class T>
inline constexpr Extensibility extensibility = resolve_extensibility<T>();

/// XTypes 7.3.1.2.1.1. `next` is the id of a member that has none of its own.
constexpr MemberInfo with_id(MemberInfo info, MemberId next, bool hash_by_default) {
  using enum MemberInfo::IdSource;
  if (info.id_source == hashed || (info.id_source == automatic && hash_by_default)) {
    info.id = hashed_member_id(info.hashed_name.empty() ? info.name : info.hashed_name);
  } else if (info.id_source == automatic) {
    info.id = next;
  }
  return info;
}

template <class T>
constexpr auto resolve_members() {
  constexpr auto inherited = [] {
    if constexpr (Derived<T>) {
      return resolve_members<BaseOf<T>>();
    } else {
      return std::array<MemberInfo, 0>{};
    }
  }();
  std::array<MemberInfo, inherited.size() + description_of<T>.members.size()> all{};
  std::size_t count = 0;
  for (const MemberInfo& info : inherited) all[count++] = info;
  for (MemberInfo info : description_of<T>.members) {
    const MemberId next = count != 0 ? all[count - 1].id + 1 : first_member_id(Union<T>, extensibility<T>);
    info.owner = description_of<T>.name;
    all[count++] = with_id(info, next, description_of<T>.has_hashed_ids);
  }
  return all;
}

/// The members of a struct, inherited ones first, or the branches of a union.
template <class T>
inline constexpr auto members_of = resolve_members<T>();

template <class T>
using MemberIndices = std::make_index_sequence<members_of<T>.size()>;

template <std::size_t Index, class Pointer>
constexpr Pointer pointer_in(const Slot<Index, Pointer>& slot) {
  return slot.pointer;
}

template <Struct T, std::size_t Index>
constexpr auto resolve_pointer() {
  constexpr std::size_t inherited = members_of<T>.size() - description_of<T>.members.size();
  if constexpr (Index < inherited) {
    return resolve_pointer<BaseOf<T>, Index>();
  } else {
    return detail::pointer_in<Index - inherited>(description_of<T>.shape);
  }
}

template <Struct T, std::size_t Index>
inline constexpr auto pointer_to = resolve_pointer<T, Index>();

/// The type of a member as it is described.
template <class Declared>
struct Described : std::type_identity<Declared> {};
template <class T>
struct Described<StandIn<T>> : std::type_identity<T> {};

template <class T>
using VariantOf = typename Described<
    std::remove_reference_t<decltype(std::declval<T&>().*description_of<T>.shape.variant)>>::type;
template <class T>
using DiscriminatorOf =
    std::remove_reference_t<decltype(std::declval<T&>().*description_of<T>.shape.discriminator)>;

/// Which alternative of a union's variant holds its first branch.
template <Union T>
inline constexpr std::size_t first_branch =
    std::is_same_v<std::variant_alternative_t<0, VariantOf<T>>, std::monostate> ? 1 : 0;

template <class T, std::size_t Index>
struct MemberTypeOf : Described<std::remove_reference_t<decltype(std::declval<T&>().*pointer_to<T, Index>)>> {
};
template <Union T, std::size_t Index>
struct MemberTypeOf<T, Index> : std::variant_alternative<first_branch<T> + Index, VariantOf<T>> {};

template <class T, std::size_t Index>
using MemberType = typename MemberTypeOf<T, Index>::type;

template <class T, std::size_t Index>
inline constexpr Site site_of{&members_of<T>[Index]};

/// Whether `pointer` is the member that comes first on the wire.
template <class T, class Pointer>
constexpr bool is_first_member([[maybe_unused]] Pointer pointer) {
  if constexpr (Struct<T>) {
    if constexpr (!members_of<T>.empty()) {
      if constexpr (requires { pointer_to<T, 0> == pointer; }) return pointer_to<T, 0> == pointer;
    }
  }
  return false;
}

template <class T>
constexpr std::size_t key_count() {
  std::size_t count = description_of<T>.has_discriminator_key ? 1 : 0;
  for (const MemberInfo& info : members_of<T>) count += info.is_key ? 1 : 0;
  return count;
}

/// The value that a range applies to: `T` itself, or what is innermost in it.
template <class T>
struct Innermost : std::type_identity<T> {};
template <Map T>
struct Innermost<T> : Innermost<typename T::mapped_type> {};
template <class T>
  requires Sequence<T> || Array<T> || Optional<T> || Boxed<T>
struct Innermost<T> : Innermost<typename T::value_type> {};

/// How many of a member's bounds belong to a `T`.
template <class T>
constexpr std::size_t bound_count() {
  if constexpr (Sequence<T>) {
    return 1 + bound_count<typename T::value_type>();
  } else if constexpr (Map<T>) {
    return 1 + bound_count<typename T::key_type>() + bound_count<typename T::mapped_type>();
  } else if constexpr (Array<T> || Optional<T> || Boxed<T>) {
    return bound_count<typename T::value_type>();
  } else {
    return String<T> ? 1 : 0;
  }
}

/// Whether all within `T` is final and nothing optional. `Open` lists the collections we are inside of.
template <class T, class... Open>
constexpr bool is_wholly_final() {
  if constexpr (Struct<T> || Union<T>) {
    return []<std::size_t... Index>(std::index_sequence<Index...>) {
      return extensibility<T> == Extensibility::final &&
             (is_wholly_final<MemberType<T, Index>, Open...>() && ...);
    }(MemberIndices<T>{});
  } else if constexpr (Map<T> && !OneOf<T, Open...>) {
    return is_wholly_final<typename T::key_type, T, Open...>() &&
           is_wholly_final<typename T::mapped_type, T, Open...>();
  } else if constexpr ((Sequence<T> || Array<T> || Boxed<T>) && !OneOf<T, Open...>) {
    return is_wholly_final<typename T::value_type, T, Open...>();
  } else {
    return !Optional<T>;
  }
}

}  // namespace wirecall::cdr::detail
