#include "key_pragmas.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include <fmt/core.h>

#include "parser.hpp"

namespace wirecall::idl {
namespace {

/// What the pragmas of one type say of one struct within its key, or of that type itself.
struct Demand {
  std::set<const Member*> keys;
  Position position;
  bool is_own = false;
  /// The keys after which a path goes on.
  std::set<const Member*> on_paths{};
};

/// By the type that the pragmas name, and then by the path from it to a struct.
using Demands = std::map<std::pair<std::string, std::string>, std::pair<const Declaration*, Demand>>;

void read_key(Cursor& in, const Declaration& type, bool is_own, Demands& demands) {
  const Declaration* owner = &type;
  std::string path;
  for (;;) {
    const Position position = in.peek().position;
    const std::string name = in.name();
    const std::vector<const Member*> members = owner->all_members();
    const auto member = std::ranges::find(members, name, &Member::name);
    if (member == members.end() || owner->kind != Declaration::Kind::structure) {
      throw Error{position, fmt::format("'{}' is not a member of a struct '{}'; check its spelling", name,
                                        owner->scoped_name())};
    }
    Demand& demand = demands.try_emplace({type.scoped_name(), path}, owner, Demand{{}, position, is_own})
                         .first->second.second;
    demand.keys.insert(*member);
    if (in.peek().is("["))
      throw Error{position, "one element of an array cannot be a key; name the whole array"};
    if (!in.accept(".")) return;
    if (!(*member)->type.is_struct())
      throw Error{position, fmt::format("'{}' is not a struct; name it alone", name)};
    demand.on_paths.insert(*member);
    owner = (*member)->type.resolved().declaration;
    path.append(".").append(name);
  }
}

void read_pragma(const KeyPragma& pragma, const Declaration& scope, const Scopes& scopes, Demands& demands) {
  std::vector<Token> tokens{pragma.tokens.begin() + 1, pragma.tokens.end()};
  // OpenDDS has all in one string.
  if (const Token& first = tokens.front(); first.kind == Token::Kind::string)
    tokens = tokenize(*first.position.file, first.text);
  const bool has_keys =
      std::ranges::adjacent_find(tokens, [](const Token& a, const Token& b) {
        return a.kind == Token::Kind::word && !b.is("::") && !b.is(";") && b.kind != Token::Kind::end;
      }) != tokens.end();
  // A keylist without keys says that the type can have a topic, and need not even name a struct.
  if (!has_keys) {
    const Declaration* const named = scopes.find_from(scope, std::string{tokens.front().text});
    if (named != nullptr && named->kind == Declaration::Kind::structure)
      demands.try_emplace({named->scoped_name(), ""}, named,
                          Demand{{}, tokens.front().position, pragma.is_own});
    return;
  }

  Cursor in{tokens};
  const Declaration& named = scopes.resolve(in, scope);
  if (!Type::of(named).is_struct())
    throw Error{tokens.front().position, fmt::format("'{}' is not a struct; name one", named.scoped_name())};
  while (!in.at_end()) {
    if (!in.accept(",") && !in.accept(";"))
      read_key(in, *Type::of(named).resolved().declaration, pragma.is_own, demands);
  }
}

/// Marks the keys, and returns those that were not keys before, each with a demand for it.
std::map<const Member*, const Demand*> mark_keys(const Demands& demands, Model& model) {
  std::map<const Member*, const Demand*> wanted;
  for (const auto& [place, entry] : demands) {
    for (const Member* key : entry.second.keys) wanted.emplace(key, &entry.second);
  }
  std::set<const Declaration*> own;
  for (const Model::Entry& entry : model.order) {
    if (entry.is_own && !entry.is_forward) own.insert(entry.declaration);
  }
  for (Declaration& declaration : model.declarations) {
    for (Member& member : declaration.members) {
      const auto demand = wanted.find(&member);
      if (demand == wanted.end()) continue;
      if (std::exchange(member.is_key, true)) {
        wanted.erase(demand);
      } else if (demand->second->is_own && !own.contains(&declaration)) {
        // The header of the other file would not have the key.
        throw Error{demand->second->position,
                    fmt::format("'{}' is defined in another file; mark its member '{}' with @key there",
                                declaration.scoped_name(), member.name)};
      }
    }
  }
  return wanted;
}

[[noreturn]] void refuse_second_set(Position position, const Declaration& type, const Member& member) {
  throw Error{
      position,
      fmt::format(
          "'{}::{}' is a key in one place but not in another, and a struct has only one set of keys; name "
          "the same members in both places",
          type.scoped_name(), member.name)};
}

/// A struct that is a key as a whole must not have lost members to a path that names only some of them.
void check_whole_keys(const Demands& demands, const std::map<const Member*, const Demand*>& marked,
                      const Model& model) {
  std::set<const Member*> on_paths;
  for (const auto& [place, entry] : demands)
    on_paths.insert(entry.second.on_paths.begin(), entry.second.on_paths.end());
  for (const Declaration& declaration : model.declarations) {
    for (const Member& key : declaration.members) {
      const Type& type = innermost_of(key.type);
      if (!key.is_key || on_paths.contains(&key) || !type.is_struct()) continue;
      const Declaration& inner = *type.declaration;
      const std::vector<const Member*> members = inner.all_members();
      const auto named = std::ranges::find_if(members, [&](const Member* it) { return marked.contains(it); });
      const auto left_out = std::ranges::find(members, false, &Member::is_key);
      if (named != members.end() && left_out != members.end() && !demands.contains({inner.scoped_name(), ""}))
        refuse_second_set(marked.at(*named)->position, inner, **left_out);
    }
  }
}

}  // namespace

void KeyPragmas::reach(std::size_t place, const Declaration& scope) {
  for (; !waiting_.empty() && waiting_.front().place <= place; waiting_ = waiting_.subspan(1))
    reached_.emplace_back(waiting_.data(), &scope);
}

void KeyPragmas::apply(const Scopes& scopes, Model& model) const {
  Demands demands;
  for (const auto& [pragma, scope] : reached_) read_pragma(*pragma, *scope, scopes, demands);
  if (demands.empty()) return;

  const auto marked = mark_keys(demands, model);
  for (const auto& [place, entry] : demands) {
    const auto& [type, demand] = entry;
    for (const Member* member : type->all_members()) {
      // A keylist without keys may stand beside @key, for the sake of another compiler.
      if (member->is_key && !demand.keys.contains(member) &&
          (!demand.keys.empty() || marked.contains(member)))
        refuse_second_set(demand.position, *type, *member);
    }
    check_keys(*type);
  }
  check_whole_keys(demands, marked, model);
}

}  // namespace wirecall::idl
