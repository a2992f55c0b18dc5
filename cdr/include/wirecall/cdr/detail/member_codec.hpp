#pragma once

#include <wirecall/cdr/detail/local.hpp>
#include <wirecall/cdr/detail/range_check.hpp>
#include <wirecall/cdr/detail/value_codec.hpp>

// One member of a struct or union: its header, if it has one, and whether it is present.
namespace wirecall::cdr::detail {

template <std::size_t Count>
constexpr bool has_valid_ids(const std::array<MemberInfo, Count>& members) {
  std::array<MemberId, Count> ids{};
  std::transform(members.begin(), members.end(), ids.begin(), [](const MemberInfo& info) { return info.id; });
  std::sort(ids.begin(), ids.end());
  return std::adjacent_find(ids.begin(), ids.end()) == ids.end() &&
         (ids.empty() || ids.back() <= max_member_id);
}

template <class T>
constexpr bool can_be_trimmed() {
  if constexpr (Optional<T> || Boxed<T> || Array<T>) {
    return can_be_trimmed<typename T::value_type>();
  } else {
    return String<T> || Sequence<T> || Map<T>;
  }
}

constexpr bool has_no_bounds_after(const MemberInfo& info, std::size_t used) {
  for (std::size_t level = used; level < info.bounds.size(); ++level) {
    if (info.bounds[level] != 0) return false;
  }
  return true;
}

template <class T, std::size_t Index>
constexpr bool check_member() {
  using Value = MemberType<T, Index>;
  constexpr const MemberInfo& info = members_of<T>[Index];
  static_assert(has_no_bounds_after(info, bound_count<Value>()),
                "wirecall: a member has more bounds than its type has strings, sequences and maps");
  static_assert(!info.is_key || !Optional<Value>, "wirecall: a key cannot be optional");
  static_assert(info.try_construct != TryConstruct::trim || can_be_trimmed<Value>(),
                "wirecall: only a string, a sequence or a map can be trimmed");
  if constexpr (info.has_range()) {
    static_assert(
        suits_range<Value>(info),
        "wirecall: min and max take integers for an integer member, and floating-point values for a "
        "floating-point member");
  }
  return true;
}

/// Stops compilation, with the reason, if the members of `T` contradict themselves or each other.
template <class T, std::size_t... Index>
constexpr bool check_members(std::index_sequence<Index...>) {
  static_assert(has_valid_ids(members_of<T>), "wirecall: member ids must differ, and fit in 28 bits");
  return (check_member<T, Index>() && ...);
}

/// Calls `visit` with `index` as a constant, if it is one of `Index`.
template <std::size_t... Index, class Visit>
void with_index(std::index_sequence<Index...>, [[maybe_unused]] std::size_t index,
                [[maybe_unused]] Visit visit) {
  static_cast<void>(((index == Index && (visit(std::integral_constant<std::size_t, Index>{}), true)) || ...));
}

constexpr bool is_checked(const MemberInfo& info) {
  return info.has_range() || info.try_construct == TryConstruct::use_default;
}

/// Runs `read` for a member of `T`, and returns false if `@try_construct` wants its default instead.
template <class T, std::size_t Index, class Read>
inline bool try_member([[maybe_unused]] Decoder& in, [[maybe_unused]] const MemberType<T, Index>& value,
                       Read&& read) {
  constexpr const MemberInfo& info = members_of<T>[Index];
  if constexpr (is_checked(info)) {
    const auto read_and_check = [&] {
      read();
      if constexpr (info.has_range()) {
        if (in.ok() && !is_in_range(value, info)) in.reject(DecodeError::bound_exceeded);
      }
    };
    if (info.try_construct == TryConstruct::use_default) return in.attempt(read_and_check);
    read_and_check();
  } else {
    read();
  }
  return true;
}

/// An enum need not have a zero.
template <class T>
void set_default_literals([[maybe_unused]] T& value) {
  if constexpr (Enum<T>) {
    value = description_of<T>.enumerators[description_of<T>.default_index].value;
  } else if constexpr (Array<T>) {
    for (auto& element : value) set_default_literals(element);
  }
}

/// Gives it the value of a new `T`, without a temporary on the stack if it is large.
template <class T>
void renew(T& value) {
  value = *Local<T>{std::in_place};
  set_default_literals(value);
}

template <class T>
inline constexpr bool has_fallbacks =
    std::ranges::count(members_of<T>, TryConstruct::use_default, &MemberInfo::try_construct) != 0;

template <class T>
constexpr std::size_t min_member_size() {
  if constexpr (Optional<T>) {
    return 1;
  } else {
    return Codec<T>::min_size;
  }
}

/// Reads a value that fills a payload or a member. Only there does XCDR1 show where a struct ends.
template <class T>
inline void read_whole(Decoder& in, T& value, Site site) {
  if constexpr (Struct<T> || Boxed<T>) {
    Codec<T>::read(in, value, site, true);
  } else {
    Codec<T>::read(in, value, site);
  }
}

template <class T>
T& make_present(std::optional<T>& optional) {
  return optional ? *optional : optional.emplace();
}

template <class T>
void reset_optional([[maybe_unused]] T& member) {
  if constexpr (Optional<T>) member.reset();
}

/// A member of a mutable type.
template <class T>
void write_with_header(Encoder& out, const T& value, Site site) {
  if constexpr (Optional<T>) {
    static_assert(!Optional<typename T::value_type>, "wirecall: an optional cannot hold an optional");
    if (value) write_with_header(out, *value, site);
  } else {
    const Encoder::OpenMember open = out.begin_member(*site.member, Codec<T>::length_code);
    Codec<T>::write(out, value, site);
    out.end_member(open);
  }
}

template <class T>
void read_after_header(Decoder& in, T& value, Site site) {
  if constexpr (!Optional<T>) {
    read_whole(in, value, site);
  } else if (in.remaining() == 0 && Codec<typename T::value_type>::min_size != 0) {
    value.reset();
  } else {
    read_whole(in, make_present(value), site);
  }
}

/// A member of a final or appendable type. An optional one has a flag in XCDR2, and in XCDR1 a header
/// whose length is zero when it is absent (XTypes 7.4.3.5.3).
template <class T>
inline void write_in_order(Encoder& out, const T& value, Site site) {
  if constexpr (!Optional<T>) {
    Codec<T>::write(out, value, site);
  } else if (out.is_xcdr2()) {
    out.put(std::uint8_t{value.has_value()});
    if (value) Codec<typename T::value_type>::write(out, *value, site);
  } else {
    const Encoder::OpenMember open = out.begin_member(*site.member, LengthCode::separate);
    if (value) Codec<typename T::value_type>::write(out, *value, site);
    out.end_member(open);
  }
}

template <class T>
void read_optional(Decoder& in, std::optional<T>& value, Site site) {
  if (in.is_xcdr2()) {
    if (!in.get_bool()) return value.reset();
    return Codec<T>::read(in, make_present(value), site);
  }
  Decoder::MemberHeader header{};
  if (!in.enter_member(header)) return in.fail(DecodeError::invalid_member_header);
  if (in.remaining() == 0) {
    value.reset();
  } else {
    read_whole(in, make_present(value), site);
  }
  in.leave(header.outer);
}

template <class T>
inline void read_in_order(Decoder& in, T& value, Site site) {
  if constexpr (Optional<T>) {
    read_optional(in, value, site);
  } else {
    Codec<T>::read(in, value, site);
  }
}

}  // namespace wirecall::cdr::detail
