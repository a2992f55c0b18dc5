#include "scopes.hpp"

#include <algorithm>
#include <limits>

#include <fmt/core.h>

namespace wirecall::idl {

namespace {

/// IDL has no word for infinity or NaN, but the files of ROS 2 have.
std::optional<Value> literal_named(std::string_view lower) {
  if (lower == "true" || lower == "false") return lower == "true";
  if (lower == "inf" || lower == "infinity") return std::numeric_limits<double>::infinity();
  if (lower == "nan") return std::numeric_limits<double>::quiet_NaN();
  return std::nullopt;
}

/// Reads the name of one of a bitmask's flags, with any scope before it.
std::optional<Value> take_flag(Cursor& in, const Declaration& mask) {
  if (mask.kind != Declaration::Kind::bitmask) return std::nullopt;
  Cursor ahead = in;
  ahead.accept("::");
  std::string name = ahead.name();
  while (ahead.accept("::")) name = ahead.name();
  for (const Member* flag : mask.all_members()) {
    if (flag->name != name) continue;
    in = ahead;
    return Integer{std::uint64_t{1} << flag->number};
  }
  return std::nullopt;
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lower{text};
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c | 0x20) : c;
  return lower;
}

Declaration& Scopes::declare(const Declaration& scope, Declaration::Kind kind, const std::string& name,
                             Position position) {
  const auto add = [&]() -> Declaration& {
    return model_.declarations.emplace_back(
        Declaration{.kind = kind, .name = name, .scope = &scope, .position = position});
  };
  Declaration*& known = names_[{&scope, name}];
  if (known == nullptr) return *(known = &add());
  if (known->is_builtin) {
    Declaration& repetition = add();
    repetition.is_builtin = true;
    return repetition;
  }
  // An enumerator's name is also at hand as Enum::NAME, so it can give way.
  if (known->kind == Declaration::Kind::constant && known->position.file == nullptr) return *(known = &add());
  if (known->kind == kind && (kind == Declaration::Kind::module || !known->is_complete)) return *known;
  throw Error{position, fmt::format("'{}' is already declared in {}; rename one of them",
                                    known->scoped_name(), known->position.file->path)};
}

void Scopes::declare_enumerator(const Declaration& enumeration, std::size_t index) {
  const std::string& name = enumeration.members[index].name;
  Declaration& constant =
      model_.declarations.emplace_back(Declaration{.kind = Declaration::Kind::constant,
                                                   .name = name,
                                                   .scope = enumeration.scope,
                                                   .is_complete = true,
                                                   .value = Enumerator{&enumeration, index}});
  for (const Declaration* scope : {&enumeration, enumeration.scope})
    names_.try_emplace({scope, name}, &constant);
}

Declaration* Scopes::find_in(const Declaration& scope, const std::string& name) const {
  std::vector<const Declaration*> places = scope.ancestors();
  places.push_back(&scope);
  std::ranges::reverse(places);
  for (const Declaration* place : places) {
    if (const auto found = names_.find({place, name}); found != names_.end()) return found->second;
  }
  return nullptr;
}

Declaration* Scopes::find_from(const Declaration& scope, const std::string& name) const {
  Declaration* found = find_in(scope, name);
  return found != nullptr || scope.scope == nullptr ? found : find_from(*scope.scope, name);
}

const Declaration& Scopes::resolve(Cursor& in, const Declaration& scope) const {
  const Position position = in.peek().position;
  const Declaration& start = in.accept("::") ? model_.declarations.front() : scope;
  std::vector<std::string> parts{in.name()};
  while (in.peek().is("::") && in.peek(1).kind == Token::Kind::word) {
    in.take();
    parts.push_back(in.name());
  }

  // Stricter IDL stops at the nearest scope that has the first part. ROS 2's pkg::msg::T needs the search to
  // go on.
  for (const Declaration* from = &start; from != nullptr; from = from->scope) {
    const Declaration* found = from;
    for (auto part = parts.begin(); part != parts.end() && found != nullptr; ++part)
      found = find_in(*found, *part);
    if (found != nullptr) return *found;
  }

  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> cpp_habits{
      {{"int", "'long'"},
       {"bool", "'boolean'"},
       {"string", "'string' alone"},
       {"vector", "'sequence'"},
       {"public", "the base's name alone"}}};
  std::string remedy = "declare it before this, or include the file that does";
  for (const auto& [key, declaration] : names_) {
    if (lower_case(key.second) == lower_case(parts.back()))
      remedy = fmt::format("did you mean '{}'?", declaration->scoped_name());
  }
  for (const auto& [cpp, idl] : cpp_habits) {
    if (parts.back() == cpp) remedy = fmt::format("in IDL, write {}", idl);
  }
  if (parts.back().ends_with("_t") && parts.back().find("int") <= 1)
    remedy = fmt::format("in IDL, write '{}'", parts.back().substr(0, parts.back().size() - 2));
  std::string name;
  for (const std::string& part : parts) name.append(name.empty() ? "" : "::").append(part);
  throw Error{position, fmt::format("'{}' is not declared; {}", name, remedy)};
}

Value Scopes::value_of(Cursor& in, const Declaration& scope, const Declaration* expected) const {
  const Token& first = in.peek();
  const std::string word = lower_case(first.text);
  const bool is_alone = !in.peek(1).is("::");
  const Declaration* enumerator =
      is_alone && expected != nullptr ? find_in(*expected, std::string{first.text}) : nullptr;
  if (enumerator != nullptr) {
    in.take();
    return enumerator->value;
  }
  if (const auto flag = expected != nullptr ? take_flag(in, *expected) : std::nullopt) return *flag;
  if (const auto literal = literal_named(word);
      literal && is_alone && find_from(scope, std::string{first.text}) == nullptr) {
    in.take();
    return *literal;
  }
  const Declaration& constant = resolve(in, scope);
  if (constant.kind == Declaration::Kind::constant && constant.is_complete) return constant.value;
  throw Error{first.position,
              fmt::format("'{}' is not a constant; name one, or give a literal", constant.scoped_name())};
}

}  // namespace wirecall::idl
