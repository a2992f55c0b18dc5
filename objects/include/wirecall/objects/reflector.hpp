#pragma once

#include <deque>

#include <wirecall/objects/detail/method.hpp>

namespace wirecall {

/// Says more of a method. Each function but `doc` is about its next parameter, of which these are left.
template <class... Parameters>
class MethodNotes {
 public:
  explicit MethodNotes(detail::Method& method) : method_{method} {}

  MethodNotes doc(std::string text) const {
    method_.doc = std::move(text);
    return *this;
  }

 private:
  detail::Method& method_;
};

template <class Next, class... Rest>
class MethodNotes<Next, Rest...> {
 public:
  explicit MethodNotes(detail::Method& method) : method_{method} {}

  MethodNotes doc(std::string text) const {
    method_.doc = std::move(text);
    return *this;
  }

  /// Without a name it is "arg1", "arg2" and so on.
  MethodNotes<Rest...> parameter(std::string name, std::string doc = {}) const {
    return note(in, std::move(name), std::move(doc));
  }
  /// The sample is shown by `wirecall describe`. It is no default.
  MethodNotes<Rest...> parameter(std::string name, std::string doc,
                                 detail::Given<detail::Wire<Next>> sample) const {
    next().write_sample = [kept = std::make_shared<detail::Wire<Next>>(std::move(sample))](
                              cdr::detail::Encoder& to) { detail::write_value(to, *kept); };
    return parameter(std::move(name), std::move(doc));
  }

  // What the method writes to a reference comes back only through these.

  MethodNotes<Rest...> out(std::string name, std::string doc = {}) const
    requires detail::WritableReference<Next>
  {
    return note(Direction::out, std::move(name), std::move(doc));
  }
  MethodNotes<Rest...> inout(std::string name, std::string doc = {}) const
    requires detail::WritableReference<Next>
  {
    return note(Direction::inout, std::move(name), std::move(doc));
  }
  /// It is the result of a `void` method, as `cxx_return` is in a class made from IDL.
  MethodNotes<Rest...> result() const
    requires detail::WritableReference<Next>
  {
    return note(Direction::result, "return_", {});
  }

 private:
  using Direction = detail::Parameter::Direction;
  static constexpr Direction in = Direction::in;

  detail::Parameter& next() const {
    return method_.parameters[method_.parameters.size() - 1 - sizeof...(Rest)];
  }

  MethodNotes<Rest...> note(Direction direction, std::string name, std::string doc) const {
    next().direction = direction;
    next().name = std::move(name);
    next().doc = std::move(doc);
    return MethodNotes<Rest...>{method_};
  }

  detail::Method& method_;
};

class PropertyNotes {
 public:
  explicit PropertyNotes(detail::Property& property) : property_{property} {}

  void doc(std::string text) const { property_.doc = std::move(text); }

 private:
  detail::Property& property_;
};

namespace detail {

/// All that one object offers.
struct Reflection {
  std::deque<Method> methods;
  std::deque<Property> properties;
  std::vector<std::string> interfaces;

  /// Names the parameters that have none. Throws for a name that IDL could not have, or that is used twice.
  void complete();
};

}  // namespace detail

/// What an object's `void reflect(wirecall::Reflector&)` lists its methods, interfaces and properties to. A
/// derived class that has a `reflect` of its own calls its base's from it.
class Reflector {
 public:
  explicit Reflector(detail::Reflection& reflection) : reflection_{reflection} {}

  /// A static or free function, or a lambda whose parameters are not `auto`.
  template <class Function>
  auto method(std::string name, Function function) {
    return add(std::move(name), std::function{std::move(function)});
  }

  template <class Result, class Class, class... Parameters>
  auto method(std::string name, Result (Class::*function)(Parameters...),
              std::type_identity_t<Class>* object) {
    return add(std::move(name), std::function<Result(Parameters...)>{std::bind_front(function, object)});
  }

  template <class Result, class Class, class... Parameters>
  auto method(std::string name, Result (Class::*function)(Parameters...) const,
              const std::type_identity_t<Class>* object) {
    return add(std::move(name), std::function<Result(Parameters...)>{std::bind_front(function, object)});
  }

  /// A name to be found by, such as "IDrive". With the scoped name of an IDL interface, its clients can call
  /// too.
  void interface(std::string name) { reflection_.interfaces.push_back(std::move(name)); }

  /// A variable, which is read-only if it is const.
  template <class T>
    requires(!std::invocable<T&>)
  PropertyNotes property(std::string name, T& variable) {
    const auto get = [place = &variable]() -> const T& { return *place; };
    if constexpr (std::is_const_v<T>) {
      return property(std::move(name), get);
    } else {
      return property(std::move(name), get, [&variable](T&& value) { variable = std::move(value); });
    }
  }

  /// Read-only.
  template <std::invocable Get>
  PropertyNotes property(std::string name, Get get) {
    const auto write = [get](cdr::detail::Encoder& out) {
      detail::with_result(get, [&](const auto& value) { detail::write_value(out, value); });
    };
    return PropertyNotes{reflection_.properties.emplace_back(
        detail::Property{std::move(name), detail::shape_of<decltype(get())>, write})};
  }

  /// `set` may throw to refuse a value.
  template <std::invocable Get, class Set>
  PropertyNotes property(std::string name, Get get, Set set) {
    const PropertyNotes notes = property(std::move(name), get);
    reflection_.properties.back().set = [set](cdr::detail::Decoder& in) {
      detail::Local<detail::Wire<std::invoke_result_t<Get>>> value{std::in_place};
      detail::read_value(in, *value);
      if (in.ok()) set(std::move(*value));
    };
    return notes;
  }

 private:
  template <class Result, class... Parameters>
  MethodNotes<Parameters...> add(std::string name, std::function<Result(Parameters...)> function) {
    detail::Method method{std::move(name), {detail::Parameter{detail::shape_of<Parameters>}...}};
    if constexpr (!std::is_void_v<Result>) method.result = detail::shape_of<Result>;
    method.prepare = [function = std::move(function)]() -> std::unique_ptr<detail::Invocation> {
      return std::make_unique<detail::InvocationOf<Result, Parameters...>>(function);
    };
    return MethodNotes<Parameters...>{reflection_.methods.emplace_back(std::move(method))};
  }

  detail::Reflection& reflection_;
};

}  // namespace wirecall
