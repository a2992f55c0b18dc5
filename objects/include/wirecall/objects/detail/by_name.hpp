#pragma once

#include <wirecall/objects/detail/values.hpp>
#include <wirecall/rpc/detail/outcome.hpp>

// The typed ends of a call by name.
namespace wirecall::detail {

/// What a caller sends, and what it expects back.
struct Signature {
  Shapes arguments;
  Shapes results;
};

/// Reads the results of an outcome that is ready, or throws whatever else it is.
void extract_results(Outcome& outcome, const ReadValues& read);

template <class Result>
struct Results {
  static constexpr std::array shapes{shape_of<Result>};

  static Result extract(Outcome& outcome) {
    Local<Wire<Result>> value{std::in_place};
    extract_results(outcome, [&](cdr::detail::Decoder& in) { detail::read_value(in, *value); });
    return detail::pass_as<Result>(*value);
  }
};

template <>
struct Results<void> {
  static constexpr std::array<const xtypes::Shape*, 0> shapes{};

  static void extract(Outcome& outcome) {
    extract_results(outcome, [](cdr::detail::Decoder&) {});
  }
};

template <class... Parts>
struct Results<std::tuple<Parts...>> {
  static constexpr std::array<const xtypes::Shape*, sizeof...(Parts)> shapes{shape_of<Parts>...};

  static std::tuple<Parts...> extract(Outcome& outcome) {
    const auto fill = [&](Wire<Parts>&&... values) {
      extract_results(outcome, [&](cdr::detail::Decoder& in) { (detail::read_value(in, values), ...); });
      return std::tuple<Parts...>{detail::pass_as<Parts>(values)...};
    };
    return fill(*Local<Wire<Parts>>{std::in_place}...);
  }
};

/// Text in any form is a string.
template <class T>
using Argument = std::conditional_t<std::is_convertible_v<const T&, std::string_view>, std::string, T>;

template <class Result, class... Arguments>
inline constexpr Signature signature_of{xtypes::shapes_of<Wire<Argument<Arguments>>...>,
                                        Results<Result>::shapes};

/// An exception that travels as itself.
struct ExceptionType {
  std::string name;
  const xtypes::Shape* shape;
  const std::type_info* type;
  bool (*is_base_of)(const std::exception& error);
  void (*write)(cdr::detail::Encoder& out, const std::exception& error);
  std::exception_ptr (*read)(cdr::detail::Decoder& in);
};

/// With its members if it is a wire type, and else with its message.
template <class E>
ExceptionType exception_type(std::string_view name) {
  using Content = std::conditional_t<cdr::WireType<E>, E, std::string>;
  return {std::string{name},
          shape_of<Content>,
          &typeid(E),
          [](const std::exception& error) { return dynamic_cast<const E*>(&error) != nullptr; },
          [](cdr::detail::Encoder& out, const std::exception& error) {
            if constexpr (cdr::WireType<E>) {
              detail::write_value(out, dynamic_cast<const E&>(error));
            } else {
              detail::write_value(out, error.what());
            }
          },
          [](cdr::detail::Decoder& in) {
            Local<Content> content{std::in_place};
            cdr::detail::read_whole(in, *content, {&any_value});
            // Not std::make_exception_ptr, which takes the exception by value.
            try {
              throw E{std::move(*content)};
            } catch (const E&) {
              return std::current_exception();
            }
          }};
}

}  // namespace wirecall::detail
