// Generated names can meet each other, or declared ones, where the IDL's own do not.

#include "cpp.hpp"

namespace wirecall::idl::cpp {
namespace {

/// The names of one C++ scope, each with the IDL name that needs it.
class Names {
 public:
  void add(const std::string& name, const std::string& owner, Position position) {
    const auto [first, is_new] = owners_.emplace(name, owner);
    if (is_new) return;
    throw Error{position,
                fmt::format("this and '{}' both need the C++ name {}; rename one", first->second, name)};
  }

 private:
  std::map<std::string, std::string> owners_;
};

void check_parameters(const Operation& operation) {
  Names names;
  if (operation.result && !is_scalar(*operation.result))
    names.add("cxx_return", "the result", operation.position);
  for (const Member& parameter : operation.parameters)
    names.add(identifier(parameter.name), parameter.name, parameter.position);
}

// The Client has the functions of all levels, in both forms.
void check_functions(const Declaration& interface) {
  Names names;
  std::vector<const Declaration*> levels = interface.ancestors();
  levels.push_back(&interface);
  for (const Declaration* level : levels) {
    for (const Operation& operation : level->operations) {
      const bool is_setter = !operation.attribute.empty() && !operation.result;
      if (is_setter) continue;
      const Position position = level == &interface ? operation.position : interface.position;
      for (const bool is_async : {false, true})
        names.add(function_name(operation, *level, is_async), operation.name, position);
    }
  }
  for (const Operation& operation : interface.operations) check_parameters(operation);
}

}  // namespace

void check_names_differ(const Model& model) {
  Names declarations;
  for (const Model::Entry& entry : model.order) {
    if (entry.is_forward) continue;
    const Declaration& it = *entry.declaration;
    declarations.add(qualified_name(it), it.scoped_name(), it.position);
    Names members;
    for (const Member& member : it.members)
      members.add(member_name(member.name, it), member.name, member.position);
    if (it.kind != Declaration::Kind::interface) continue;
    for (const char* suffix : {"Async", "Support"})
      declarations.add(qualified_name(it) + suffix, it.scoped_name(), it.position);
    check_functions(it);
  }
}

}  // namespace wirecall::idl::cpp
