#include "cpp_progress.hpp"

#include <algorithm>

namespace wirecall::idl::cpp {

void Progress::reach(const Model::Entry& entry) {
  if (entry.is_forward) {
    if (!defined_.contains(entry.declaration)) undefined_.insert(entry.declaration);
    return;
  }
  defined_.insert(entry.declaration);
  undefined_.erase(entry.declaration);
  if (!must_wait(*entry.declaration)) return;
  postponed_.push_back(entry.declaration);
  is_postponed_.insert(entry.declaration);
}

bool Progress::is_postponed(const Declaration& declaration) const {
  return is_postponed_.contains(&declaration);
}

bool Progress::must_wait(const Declaration& declaration) const {
  if (declaration.kind == Declaration::Kind::interface) {
    const auto& [request, reply] = implied_.interfaces.at(&declaration);
    return awaits(*request) || awaits(*reply) ||
           std::ranges::any_of(declaration.bases,
                               [this](const Declaration* base) { return is_postponed(*base); });
  }
  if (declaration.kind == Declaration::Kind::exception && awaits(declaration)) return true;
  // Looking up `==` for a map instantiates the pair of its key and its value.
  return std::ranges::any_of(declaration.members,
                             [this](const Member& it) { return has_awaiting_map(it.type); });
}

bool Progress::has_awaiting_map(const Type& type) const {
  const Type& real = type.resolved();
  if (real.kind == Type::Kind::map) return awaits(real);
  return !real.arguments.empty() && has_awaiting_map(real.arguments.front());
}

bool Progress::awaits(const Member& member) const { return !member.is_external && awaits(member.type); }

bool Progress::awaits(const Declaration& declaration) const { return awaits(Type::of(declaration)); }

bool Progress::awaits(const Type& type) const {
  if (undefined_.empty()) return false;
  // Without recursion, since a chain of types can be as long as the file.
  std::vector<const Type*> open{&type};
  std::set<const Declaration*> seen;
  while (!open.empty()) {
    const Type& next = open.back()->resolved();
    open.pop_back();
    for (const Type& argument : next.arguments) open.push_back(&argument);
    if (next.declaration == nullptr || whole_.contains(next.declaration) ||
        !seen.insert(next.declaration).second)
      continue;
    if (undefined_.contains(next.declaration)) return true;
    for (const Member* member : next.declaration->all_members()) {
      if (!member->is_external) open.push_back(&member->type);
    }
  }
  // One that is not reached yet could be declared forward later.
  std::ranges::copy_if(seen, std::inserter(whole_, whole_.end()),
                       [this](const Declaration* it) { return defined_.contains(it); });
  return false;
}

}  // namespace wirecall::idl::cpp
