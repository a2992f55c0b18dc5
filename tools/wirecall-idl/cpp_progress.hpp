#pragma once

#include <set>

#include "generator.hpp"

namespace wirecall::idl::cpp {

/// Follows which types a header has defined so far. A value *awaits* a type that is only declared if
/// constructing or destroying the value needs that type's definition. clang refuses code that does either.
class Progress {
 public:
  explicit Progress(const Implied& implied) : implied_{implied} {}

  /// Moves on to the entry that is written next.
  void reach(const Model::Entry& entry);

  bool awaits(const Member& member) const;
  bool awaits(const Declaration& declaration) const;

  /// What must wait for the header's end: a whole interface, or the functions of a type.
  const std::vector<const Declaration*>& postponed() const { return postponed_; }
  bool is_postponed(const Declaration& declaration) const;

 private:
  bool must_wait(const Declaration& declaration) const;
  bool awaits(const Type& type) const;
  bool has_awaiting_map(const Type& type) const;

  const Implied& implied_;
  std::set<const Declaration*> defined_;
  /// Those that were declared forward and are not defined yet.
  std::set<const Declaration*> undefined_;
  std::vector<const Declaration*> postponed_;
  std::set<const Declaration*> is_postponed_;
  /// Those that were found to await nothing, so that a long chain of types is followed only once.
  mutable std::set<const Declaration*> whole_;
};

}  // namespace wirecall::idl::cpp
