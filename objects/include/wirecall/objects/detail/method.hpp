#pragma once

#include <wirecall/objects/detail/values.hpp>

// A method or a property with its C++ types erased.
namespace wirecall::detail {

struct Parameter {
  /// `result` is a reference through which the method returns its result, as in the classes made from IDL.
  enum class Direction { in, out, inout, result };

  const xtypes::Shape* shape = nullptr;
  std::string name{};
  std::string doc{};
  Direction direction = Direction::in;
  WriteValues write_sample{};

  bool is_sent() const { return direction == Direction::in || direction == Direction::inout; }
};

/// The arguments of one call, and then its result.
class Invocation {
 public:
  virtual ~Invocation() = default;
  virtual void read(cdr::detail::Decoder& in, std::size_t parameter) = 0;
  virtual void run() = 0;
  /// The result comes after the last parameter.
  virtual void write(cdr::detail::Encoder& out, std::size_t parameter) const = 0;
};

struct Method {
  std::string name;
  std::vector<Parameter> parameters;
  /// Null for `void`.
  const xtypes::Shape* result = nullptr;
  std::function<std::unique_ptr<Invocation>()> prepare{};
  std::string doc{};
};

struct Property {
  std::string name;
  const xtypes::Shape* shape = nullptr;
  WriteValues get;
  /// Empty if it is read-only.
  ReadValues set{};
  std::string doc{};
};

template <class Result, class... Parameters>
class InvocationOf final : public Invocation {
 public:
  explicit InvocationOf(const std::function<Result(Parameters...)>& function) : function_{function} {}

  void read(cdr::detail::Decoder& in, std::size_t parameter) override {
    cdr::detail::with_index(indices, parameter,
                            [&](auto index) { detail::read_value(in, std::get<index()>(arguments_)); });
  }

  void run() override {
    const auto call = [&](Wire<Parameters>&... each) -> Result {
      return function_(detail::pass_as<Parameters>(each)...);
    };
    if constexpr (std::is_void_v<Result>) {
      std::apply(call, arguments_);
    } else {
      detail::assign_result(result_, [&]() -> Result { return std::apply(call, arguments_); });
    }
  }

  void write(cdr::detail::Encoder& out, std::size_t parameter) const override {
    cdr::detail::with_index(indices, parameter,
                            [&](auto index) { detail::write_value(out, std::get<index()>(arguments_)); });
    if constexpr (!std::is_void_v<Result>) {
      if (parameter == sizeof...(Parameters)) detail::write_value(out, result_);
    }
  }

 private:
  static constexpr std::index_sequence_for<Parameters...> indices{};

  const std::function<Result(Parameters...)>& function_;
  std::tuple<Wire<Parameters>...> arguments_;
  std::conditional_t<std::is_void_v<Result>, bool, std::remove_cvref_t<Result>> result_{};
};

}  // namespace wirecall::detail
