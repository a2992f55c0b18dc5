// What can only be judged of a whole member or declaration.

#include <algorithm>

#include <fmt/core.h>

#include <wirecall/cdr/detail/member_info.hpp>
#include <wirecall/cdr/detail/name_hash.hpp>

#include "parser.hpp"

namespace wirecall::idl {
namespace {

using cdr::detail::hashed_member_id;
using cdr::detail::max_member_id;
using cdr::detail::name_hash;

/// Remembers who has which number or name, and throws when a second one claims it.
template <class Key>
class Claims {
 public:
  Claims(std::string_view what, std::string_view remedy) : what_{what}, remedy_{remedy} {}

  void add(const Key& key, const std::string& claimant, Position position) {
    const auto [first, is_new] = claimants_.emplace(key, claimant);
    if (!is_new)
      throw Error{position,
                  fmt::format("'{}' has the same {} as '{}'; {}", claimant, what_, first->second, remedy_)};
  }

 private:
  std::string_view what_;
  std::string_view remedy_;
  std::map<Key, std::string> claimants_;
};

/// The strings, sequences and maps in it, which is how many bounds it has. Throws beyond the limits.
std::size_t measure(const Type& declared, const Member& member, bool is_by_value, std::size_t depth,
                    std::uint64_t elements) {
  const Type& type = declared.resolved();
  const auto refuse = [&](std::string_view why) {
    return Error{member.position, fmt::format("'{}' {}", member.name, why)};
  };
  if (depth > limits::nesting)
    throw refuse(fmt::format("has types nested more than {} deep; flatten them", limits::nesting));
  if (type.kind == Type::Kind::named && is_by_value && !type.declaration->is_complete) {
    throw refuse(fmt::format(
        "holds '{}', which is not defined yet; define it first, or hold it in a sequence or with @external",
        type.declaration->scoped_name()));
  }
  if (type.kind == Type::Kind::array) {
    if (elements * type.bound > limits::array_elements)
      throw refuse(fmt::format("has more than {} elements; use a sequence", limits::array_elements));
    return measure(type.arguments.front(), member, is_by_value, depth + 1, elements * type.bound);
  }
  std::size_t bounds = type.kind == Type::Kind::primitive || type.kind == Type::Kind::named ? 0 : 1;
  for (const Type& argument : type.arguments) bounds += measure(argument, member, false, depth + 1, 1);
  return bounds;
}

bool can_be_key(const Type& declared, std::size_t& budget) {
  const Type& type = declared.resolved();
  if (budget == 0 || type.kind == Type::Kind::map) return false;
  --budget;
  if (type.kind != Type::Kind::named)
    return type.arguments.empty() || can_be_key(type.arguments.front(), budget);
  // A key that holds itself uses up the budget.
  if (!type.declaration->is_complete) return false;
  if (type.declaration->kind < Declaration::Kind::structure || type.declaration->has_discriminator_key)
    return true;

  const std::vector<const Member*> members = type.declaration->all_members();
  const bool has_own_key = std::ranges::any_of(members, &Member::is_key);
  return std::ranges::all_of(members, [&](const Member* member) {
    return (has_own_key && !member->is_key) || (!member->is_optional && can_be_key(member->type, budget));
  });
}

void check_exceptions(const Operation& operation) {
  Claims<std::uint32_t> labels{"hash", "rename one"};
  Claims<std::uint32_t> ids{"member id, made of its name in lower case,", "rename one"};
  labels.add(0, "success", operation.position);
  ids.add(hashed_member_id("result"), "result", operation.position);
  for (const Declaration* exception : operation.raises) {
    labels.add(name_hash(exception->scoped_name()), exception->scoped_name(), operation.position);
    ids.add(hashed_member_id(lower_case(exception->name) + "_ex"), exception->scoped_name(),
            operation.position);
  }
}

}  // namespace

void check_member_type(const Member& member) {
  constexpr std::size_t most = cdr::detail::MemberInfo::max_bounds;
  if (measure(member.type, member, !member.is_external, 0, 1) <= most) return;
  throw Error{
      member.position,
      fmt::format("'{}' has more than {} strings, sequences and maps within each other; put some in a struct",
                  member.name, most)};
}

void check_names(const Declaration& declaration) {
  Claims<std::string> names{"name", "rename one"};
  for (const Member* member : declaration.all_members())
    names.add(member->name, member->name, member->position);
}

void finish_members(Declaration& declaration) {
  check_names(declaration);
  std::uint32_t next =
      cdr::detail::first_member_id(declaration.kind == Declaration::Kind::union_, declaration.extensibility);
  if (!declaration.bases.empty()) {
    for (const Member* inherited : declaration.bases.front()->all_members()) next = *inherited->id + 1;
  }
  for (Member& member : declaration.members) {
    if (!member.id) member.id = declaration.has_hashed_ids ? hashed_member_id(member.name) : next;
    if (member.id > max_member_id)
      throw Error{member.position, "this member's id does not fit in 28 bits; give it an @id"};
    next = *member.id + 1;
  }
  Claims<std::uint32_t> ids{"member id", "rename one, or give it an @id"};
  for (const Member* member : declaration.all_members()) ids.add(*member->id, member->name, member->position);
}

void number_enumerators(Declaration& declaration, const std::vector<std::optional<std::int64_t>>& numbers) {
  if (declaration.members.empty()) throw Error{declaration.position, "this has no members; give it one"};
  check_names(declaration);
  Claims<std::int64_t> taken{"value", "change one"};
  const std::int64_t bits = declaration.bit_bound;
  const bool is_mask = declaration.kind == Declaration::Kind::bitmask;
  const std::int64_t end = is_mask ? bits : std::int64_t{1} << std::min<std::int64_t>(bits, 31);
  const std::int64_t least = is_mask || bits < 32 ? 0 : -end;

  std::int64_t next = 0;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    Member& member = declaration.members[i];
    member.number = numbers[i].value_or(next);
    if (member.number < least || member.number >= end) {
      throw Error{member.position,
                  fmt::format("'{}' is {}, beyond what {} bits allow; lower it, or raise @bit_bound",
                              member.name, member.number, bits)};
    }
    taken.add(member.number, member.name, member.position);
    next = member.number + 1;
  }
}

void check_keys(const Declaration& declaration) {
  for (const Member* member : declaration.all_members()) {
    std::size_t budget = 1024;
    if (member->is_key && (member->is_optional || !can_be_key(member->type, budget))) {
      throw Error{member->position,
                  "a key cannot be, or hold, an optional member, a map, or a type that holds itself or is "
                  "not defined yet; choose another key"};
    }
  }
}

void check_aggregate(const Declaration& declaration) {
  check_keys(declaration);
  if (!declaration.bases.empty() && declaration.bases.front()->extensibility != declaration.extensibility) {
    throw Error{declaration.position,
                "a struct must have the extensibility of its base; annotate both alike"};
  }
  if (declaration.kind == Declaration::Kind::union_ && declaration.members.empty())
    throw Error{declaration.position, "this union has no case; give it one"};

  Claims<std::int64_t> labels{"label", "change one"};
  Claims<bool> defaults{"label, default,", "keep one"};
  for (const Member& member : declaration.members) {
    for (const Value& label : member.labels) labels.add(number_of(label), member.name, member.position);
    if (member.is_default) defaults.add(true, member.name, member.position);
    if (member.is_default && member.labels.empty() && !unused_label(declaration)) {
      throw Error{member.position, "the cases leave no value for this default; remove it"};
    }
  }
}

void check_interface(const Declaration& interface) {
  // Both mappings are checked, so that an interface that compiles for one does for the other.
  Claims<std::string> names{"name",
                            "IDL has no overloading, so rename one; an attribute takes its own name, "
                            "get_attribute_NAME and set_attribute_NAME"};
  Claims<std::uint32_t> ids{"hash in its low 28 bits", "rename one"};
  ids.add(0, "no operation", interface.position);

  std::vector<const Declaration*> levels = interface.ancestors();
  levels.push_back(&interface);
  for (const Declaration* level : levels) {
    for (const Operation& operation : level->operations) {
      const std::string name =
          level->name + "::" + (operation.attribute.empty() ? operation.name : operation.attribute);
      const Position position = level == &interface ? operation.position : interface.position;
      names.add(operation.name, name, position);
      if (!operation.attribute.empty() && operation.result) names.add(operation.attribute, name, position);
      ids.add(hashed_member_id(operation.name), name, position);
    }
  }
  for (const Operation& operation : interface.operations) {
    check_exceptions(operation);
    Claims<std::string> parameters{"name", "rename one"};
    for (const Member& parameter : operation.parameters)
      parameters.add(parameter.name, parameter.name, parameter.position);
  }
}

}  // namespace wirecall::idl
