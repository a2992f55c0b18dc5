#pragma once

#include <wirecall/cdr/codec.hpp>

// One view of the two shapes in which the mappings say "one of these" (DDS-RPC 7.5.1): Basic has a union
// whose first branch is the default, and Enhanced a struct of optional members. Options are counted without
// that default.
namespace wirecall::detail::choice {

template <class Choice>
inline constexpr bool is_union = cdr::detail::Union<Choice>;

template <class Choice>
inline constexpr std::size_t count = cdr::detail::members_of<Choice>.size() - (is_union<Choice> ? 1 : 0);

template <class Choice>
using Indices = std::make_index_sequence<count<Choice>>;

template <std::size_t Index, class Choice>
inline constexpr std::string_view name =
    cdr::detail::members_of<Choice>[Index + (is_union<Choice> ? 1 : 0)].name;

/// Null unless that option is present.
template <std::size_t Index, class Choice>
auto* get(Choice& choice) {
  if constexpr (is_union<Choice>) {
    return std::get_if<Index + 1>(&(choice.*cdr::detail::description_of<Choice>.shape.variant));
  } else {
    auto& member = choice.*cdr::detail::pointer_to<Choice, Index>;
    return member ? &*member : nullptr;
  }
}

template <std::size_t Index, class Choice>
using Option = std::remove_pointer_t<decltype(choice::get<Index>(std::declval<Choice&>()))>;

/// Makes that option present in a choice that has none yet.
template <std::size_t Index, class Choice>
auto& choose(Choice& choice) {
  if constexpr (is_union<Choice>) {
    constexpr const auto& shape = cdr::detail::description_of<Choice>.shape;
    constexpr auto label = std::ranges::find(shape.labels, Index + 1, &cdr::detail::Label::branch)->value;
    choice.*shape.discriminator = static_cast<std::int32_t>(label);
    return cdr::detail::select_alternative<Index + 1>(choice.*shape.variant);
  } else {
    return (choice.*cdr::detail::pointer_to<Choice, Index>).emplace();
  }
}

/// Calls `visit(index, option)` for each option that is present, and returns how many are.
template <class Choice, class Visit>
std::size_t visit_present(Choice& choice, Visit&& visit) {
  std::size_t present = 0;
  [[maybe_unused]] const auto one = [&](auto index) {
    if (auto* option = choice::get<index()>(choice)) {
      ++present;
      visit(index, *option);
    }
  };
  [&]<std::size_t... Index>(std::index_sequence<Index...>) {
    (one(std::integral_constant<std::size_t, Index>{}), ...);
  }(Indices<Choice>{});
  return present;
}

/// Whether it is a union whose discriminator selects none of its options.
template <class Choice>
bool has_unknown_label(Choice& choice) {
  if constexpr (is_union<Choice>) {
    constexpr const auto& shape = cdr::detail::description_of<Choice>.shape;
    return (choice.*shape.variant).index() == 0 && choice.*shape.discriminator != 0;
  } else {
    return false;
  }
}

/// The option of that type, or `count` if there is none.
template <class Wanted, class Choice>
constexpr std::size_t index_of() {
  return []<std::size_t... Index>(std::index_sequence<Index...>) {
    constexpr std::array<bool, sizeof...(Index)> matches{std::is_same_v<Option<Index, Choice>, Wanted>...};
    return static_cast<std::size_t>(std::ranges::find(matches, true) - matches.begin());
  }(Indices<Choice>{});
}

}  // namespace wirecall::detail::choice
