#pragma once

#include <wirecall/cdr/detail/member_codec.hpp>
#include <wirecall/cdr/detail/plain.hpp>

namespace wirecall::cdr::detail {

template <class T, class Indices = MemberIndices<T>>
struct StructCodec;

template <class T, std::size_t... Index>
struct StructCodec<T, std::index_sequence<Index...>> {
  static constexpr std::index_sequence<Index...> indices{};
  static constexpr std::size_t count = sizeof...(Index);
  static constexpr Extensibility kind = extensibility<T>;
  static_assert(check_members<T>(indices));

  static constexpr std::size_t members_size = (min_member_size<MemberType<T, Index>>() + ... + 0);
  static constexpr std::size_t min_size = kind == Extensibility::final ? members_size
                                          : kind == Extensibility::appendable
                                              ? std::min<std::size_t>(members_size, 4)
                                              : 4;
  static constexpr LengthCode length_code = LengthCode::separate;

  static void write(Encoder& out, const T& value, Site) {
    if constexpr (has_ranges<T>()) (require_in_range<T, Index>(value.*pointer_to<T, Index>), ...);
    if constexpr (kind == Extensibility::final) {
      if (write_plain(out, &value, 1)) return;
      (write_in_order(out, value.*pointer_to<T, Index>, site_of<T, Index>), ...);
    } else if constexpr (kind == Extensibility::appendable) {
      const std::size_t start = out.begin_delimited();
      (write_in_order(out, value.*pointer_to<T, Index>, site_of<T, Index>), ...);
      out.end_delimited(start);
    } else {
      const std::size_t start = out.begin_delimited();
      (write_with_header(out, value.*pointer_to<T, Index>, site_of<T, Index>), ...);
      out.end_mutable(start);
    }
  }

  /// `is_whole`: nothing follows the struct in its payload or member.
  static void read(Decoder& in, T& value, Site, [[maybe_unused]] bool is_whole = false) {
    if constexpr (kind == Extensibility::final) {
      if (read_plain(in, &value, 1)) return;
      [[maybe_unused]] const Seen seen{read_member<Index>(in, value)...};
      if constexpr (has_fallbacks<T>) {
        if (in.ok()) reset_unseen(value, seen);
      }
    } else if constexpr (kind == Extensibility::appendable) {
      read_appendable(in, value, is_whole || in.is_xcdr2());
    } else {
      read_mutable(in, value);
    }
  }

 private:
  using Seen = std::array<bool, count>;

  template <std::size_t Nth>
  static bool read_member(Decoder& in, T& value) {
    auto& member = value.*pointer_to<T, Nth>;
    // Most members need no closure, which would be compiled for each of them.
    if constexpr (is_checked(members_of<T>[Nth])) {
      return try_member<T, Nth>(in, member, [&] { read_in_order(in, member, site_of<T, Nth>); });
    } else {
      read_in_order(in, member, site_of<T, Nth>);
      return true;
    }
  }

  template <std::size_t Nth>
  static bool read_member_after_header(Decoder& in, T& value) {
    auto& member = value.*pointer_to<T, Nth>;
    if constexpr (is_checked(members_of<T>[Nth])) {
      return try_member<T, Nth>(in, member, [&] { read_after_header(in, member, site_of<T, Nth>); });
    } else {
      read_after_header(in, member, site_of<T, Nth>);
      return true;
    }
  }

  static void read_appendable(Decoder& in, T& value, [[maybe_unused]] bool has_known_end) {
    const Decoder::Outer outer = in.begin_delimited();
    Seen seen{};
    [[maybe_unused]] const auto read_next = [&](auto index) {
      if (has_known_end && in.ends_before(min_member_size<MemberType<T, index()>>())) return false;
      seen[index()] = read_member<index()>(in, value);
      return true;
    };
    const bool is_complete = (read_next(std::integral_constant<std::size_t, Index>{}) && ...);
    in.end_delimited(outer);
    if ((!is_complete || has_fallbacks<T>) && in.ok()) reset_unseen(value, seen);
  }

  static void read_mutable(Decoder& in, T& value) {
    MemberReader reader{in};
    Seen seen{};
    Seen taken{};
    for (std::size_t found = 0; (found = reader.next_known(members_of<T>, seen)) != count;)
      static_cast<void>(
          ((found == Index && (taken[Index] = read_member_after_header<Index>(in, value), true)) || ...));
    if (in.ok()) reset_unseen(value, taken);
  }

  /// A member that the writer's type lacks, or whose value is of no use, is absent if optional, and otherwise
  /// as in a new `T`.
  static void reset_unseen([[maybe_unused]] T& value, [[maybe_unused]] const Seen& seen) {
    ((seen[Index] ? void() : reset_optional(value.*pointer_to<T, Index>)), ...);
    if constexpr (!(Optional<MemberType<T, Index>> && ...)) {
      if (!((seen[Index] || Optional<MemberType<T, Index>>) && ...)) reset_others(value, seen);
    }
  }

  // Not inlined, so that each level of a recursive type does not hold room for a second value.
  [[gnu::noinline]] static void reset_others(T& value, const Seen& seen) {
    Local<T> fresh{result_of, [] { return T(); }};
    ((seen[Index] || Optional<MemberType<T, Index>>
          ? void()
          : void(value.*pointer_to<T, Index> = std::move((*fresh).*pointer_to<T, Index>))),
     ...);
  }
};

template <Struct T>
struct Codec<T> : StructCodec<T> {};

}  // namespace wirecall::cdr::detail
