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
struct OptionOf : cdr::detail::OptionalValue<cdr::detail::MemberType<Choice, Index>> {};
template <std::size_t Index, cdr::detail::Union Choice>
struct OptionOf<Index, Choice> : std::type_identity<cdr::detail::MemberType<Choice, Index + 1>> {};

template <std::size_t Index, class Choice>
using Option = typename OptionOf<Index, Choice>::type;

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

/// Takes away the first option, so that another can be chosen.
template <class Choice>
void clear_first([[maybe_unused]] Choice& choice) {
  if constexpr (!is_union<Choice>) (choice.*cdr::detail::pointer_to<Choice, 0>).reset();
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

}  // namespace wirecall::detail::choice
