#pragma once

#include <wirecall/xtypes/detail/model.hpp>
#include <wirecall/xtypes/detail/shape.hpp>

namespace wirecall::xtypes {

/// Adds compiled types to a model, each once.
class ShapeReader {
 public:
  explicit ShapeReader(Model& model) : model_{model} {}

  /// A member of that type, which may be optional or external.
  Member member(const Shape& shape, const cdr::detail::MemberInfo& info);

 private:
  /// Where we are in a member's bounds and typedefs on the way into its type.
  struct Notes {
    const cdr::detail::MemberInfo& info;
    std::string_view typedefs;
    std::size_t level = 0;
  };

  Type type(const Shape& shape, Notes& notes);
  Type behind(std::string_view typedefs, Type type);
  const Declaration& declare(const Shape& shape);
  void add_members(Declaration& declaration, const Shape& shape);

  Model& model_;
  std::map<const Shape*, const Declaration*> declared_;
  std::multimap<std::string_view, const Declaration*> aliases_;
};

}  // namespace wirecall::xtypes
