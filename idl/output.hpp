#pragma once

#include <algorithm>
#include <string>

#include <fmt/core.h>

#include "idl.hpp"

namespace wirecall::idl {

/// Text that is written line by line.
class Output {
 public:
  template <class... Arguments>
  void line(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    text += fmt::format(format, std::forward<Arguments>(arguments)...) + '\n';
  }

  void comment(std::string_view indent, std::string_view lines) {
    for (std::size_t start = 0, end = 0; start < lines.size(); start = end + 1) {
      end = std::min(lines.find('\n', start), lines.size());
      std::string one = printable(lines.substr(start, end - start));
      // A backslash at the end, also as a trigraph, would take the next line into the comment.
      if (one.ends_with('\\') || one.ends_with("?\?/")) one += '.';
      line("{}/// {}", indent, one);
    }
  }

  std::string text;
};

/// `spell` of each item, with `separator` between.
template <class Range, class Spell>
std::string join(const Range& items, std::string_view separator, Spell&& spell) {
  std::string text;
  for (const auto& item : items) text.append(&item == &*items.begin() ? "" : separator).append(spell(item));
  return text;
}

inline const Declaration& module_of(const Declaration& declaration) {
  const Declaration* scope = declaration.scope;
  while (scope->kind != Declaration::Kind::module) scope = scope->scope;
  return *scope;
}

/// What is declared inside an interface or a struct is defined beside it, under both names.
inline std::string flat_name(const Declaration& declaration) {
  return declaration.scope->kind == Declaration::Kind::module
             ? declaration.name
             : flat_name(*declaration.scope) + "_" + declaration.name;
}

/// Annotations, and what they declare for their own use, have no C++.
inline bool is_in_annotation(const Declaration& declaration) {
  return declaration.kind == Declaration::Kind::annotation ||
         (declaration.scope != nullptr && is_in_annotation(*declaration.scope));
}

inline bool is_aggregate(const Declaration& declaration) {
  return declaration.kind == Declaration::Kind::structure || declaration.kind == Declaration::Kind::exception;
}

}  // namespace wirecall::idl
