#include <algorithm>

#include <fmt/format.h>

#include <wirecall/objects/detail/operations.hpp>

namespace wirecall::detail {
namespace {

using xtypes::Declaration;
using xtypes::Member;

/// The members of a choice: a union's branches but the default, or those of a struct that has only optional
/// ones.
std::vector<const Member*> options_in(const xtypes::Type& type) {
  const Declaration* const choice = type.resolved().declaration;
  if (choice == nullptr) return {};
  std::vector<const Member*> options = choice->all_members();
  if (choice->kind == Declaration::Kind::union_) {
    std::erase_if(options, [](const Member* it) { return it->labels.empty(); });
  } else if (choice->extensibility != cdr::Extensibility::mutable_ ||
             !std::ranges::all_of(options, &Member::is_optional)) {
    options.clear();
  }
  return options;
}

/// In the Basic mapping the choice is behind the header.
std::vector<const Member*> options_of_message(const xtypes::Type& message) {
  if (!message.is_struct()) return {};
  const std::vector<const Member*> members = message.resolved().declaration->all_members();
  const bool is_basic =
      members.size() == 2 && members.front()->name == "header" && !members.back()->type.is_struct();
  return options_in(is_basic ? members.back()->type : message);
}

const Member* named(const std::vector<const Member*>& members, std::string_view name) {
  const auto found = std::ranges::find(members, name, &Member::name);
  return found == members.end() ? nullptr : *found;
}

}  // namespace

std::vector<OperationTypes> read_operations(const xtypes::Type& request, const xtypes::Type& reply) {
  const std::vector<const Member*> returns = options_of_message(reply);
  std::vector<OperationTypes> operations;
  for (const Member* call : options_of_message(request)) {
    const Member* const returned = named(returns, call->name);
    if (returned == nullptr || !call->type.is_struct()) continue;
    std::vector<const Member*> options = options_in(returned->type);
    const Member* const out = named(options, "result");
    if (out == nullptr || !out->type.is_struct()) continue;
    std::erase_if(options, [](const Member* it) { return !it->name.ends_with("_ex"); });
    operations.push_back({call, returned, out, std::move(options)});
  }
  return operations;
}

std::vector<const Member*> parameters_in(const Member& in_or_out) {
  std::vector<const Member*> members = in_or_out.type.resolved().declaration->all_members();
  if (members.size() == 1 && members.front()->name == "dummy" &&
      members.front()->type.resolved() == xtypes::Type::of(xtypes::Primitive::octet))
    members.clear();
  return members;
}

xtypes::Operation operation_of(const OperationTypes& types) {
  xtypes::Operation operation{
      .name = types.name(),
      .is_mutable = types.call->type.resolved().declaration->extensibility == cdr::Extensibility::mutable_};
  const auto as_parameter = [](const Member& it, Member::Direction direction) {
    return Member{.name = it.name, .type = it.type, .is_optional = it.is_optional, .direction = direction};
  };
  for (const Member* in : parameters_in(*types.call))
    operation.parameters.push_back(as_parameter(*in, Member::Direction::in));
  const std::vector<const Member*> outs = parameters_in(*types.out);
  // Each goes in before the next that is sent too, so that both orders are kept.
  auto place = operation.parameters.end();
  for (auto out = outs.rbegin(); out != outs.rend(); ++out) {
    const auto same = std::ranges::find(operation.parameters, (*out)->name, &Member::name);
    if (same != operation.parameters.end()) {
      (place = same)->direction = Member::Direction::inout;
    } else if (out == outs.rbegin() && (*out)->name.starts_with("return_")) {
      operation.result = (*out)->type;
    } else {
      place = operation.parameters.insert(place, as_parameter(**out, Member::Direction::out));
    }
  }
  for (const Member* exception : types.exceptions) {
    if (exception->type.is_struct()) operation.raises.push_back(exception->type.resolved().declaration);
  }
  return operation;
}

std::string to_string(const xtypes::Operation& operation) {
  constexpr std::array directions{"in", "out", "inout"};
  std::vector<std::string> parameters(operation.parameters.size());
  std::ranges::transform(operation.parameters, parameters.begin(), [&](const Member& it) {
    return fmt::format("{}{} {} {}", it.is_optional ? "@optional " : "",
                       directions.at(static_cast<std::size_t>(it.direction)), spell(it.type), it.name);
  });
  std::vector<std::string> raised(operation.raises.size());
  std::ranges::transform(operation.raises, raised.begin(),
                         [](const Declaration* it) { return it->scoped_name(); });
  return fmt::format("{}{}{} {}({}){}", operation.is_idempotent ? "@idempotent " : "",
                     operation.is_feed ? "@feed " : "", operation.result ? spell(*operation.result) : "void",
                     operation.name, fmt::join(parameters, ", "),
                     raised.empty() ? "" : fmt::format(" raises ({})", fmt::join(raised, ", ")));
}

}  // namespace wirecall::detail
