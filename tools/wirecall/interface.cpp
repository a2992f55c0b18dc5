#include "interface.hpp"

#include <set>

#include <wirecall/dynamic/detail/access.hpp>
#include <wirecall/rpc/detail/ros2_names.hpp>

namespace wirecall::command {
namespace {

using xtypes::Declaration;
using xtypes::Member;
using xtypes::Operation;
using Entries = std::vector<xtypes::Model::Entry>;

/// A scoped name of identifiers, whatever the peer has announced.
std::string as_scoped_name(std::string_view name) {
  const std::size_t cut = name.rfind("::");
  std::string last{name.substr(cut == std::string_view::npos ? 0 : cut + 2)};
  std::ranges::replace_if(last, [](char c) { return !xtypes::is_identifier(std::string{'a', c}); }, '_');
  if (!xtypes::is_identifier(last) || last.front() == '_') last.insert(0, "Service");
  return cut == std::string_view::npos || cut == 0 ? last : as_scoped_name(name.substr(0, cut)) + "::" + last;
}

/// Gives the parameters the annotations that the members of their In or Out have.
void copy_annotations(const Member& in_or_out, Operation& operation) {
  std::uint32_t next_id = 0;
  for (const Member* member : detail::parameters_in(in_or_out)) {
    const std::uint32_t automatic =
        operation.is_mutable ? cdr::detail::hashed_member_id(member->name) : next_id;
    next_id = member->id.value_or(automatic) + 1;
    const auto parameter = std::ranges::find(operation.parameters, member->name, &Member::name);
    if (parameter == operation.parameters.end()) continue;
    if (member->id != automatic) parameter->id = member->id;
    parameter->must_understand = member->must_understand;
    parameter->try_construct = member->try_construct;
    parameter->default_value = member->default_value;
    parameter->range = member->range;
    parameter->unit = member->unit;
  }
}

bool is_setter_beside(const Operation& getter, const Operation& setter, const std::string& attribute) {
  if (setter.result || setter.parameters.size() != 1) return false;
  const Member& value = setter.parameters.front();
  return value.name == attribute && value.direction == Member::Direction::in && !value.is_optional &&
         spell(value.type) == spell(*getter.result) && setter.is_mutable == getter.is_mutable &&
         setter.is_idempotent == getter.is_idempotent;
}

/// Marks the operations that an attribute would imply (DDS-RPC 7.5.1.1.3).
void find_attributes(std::vector<Operation>& operations) {
  constexpr std::string_view prefix = "get_attribute_";
  for (Operation& getter : operations) {
    if (!getter.name.starts_with(prefix) || !getter.result || !getter.parameters.empty() || getter.is_feed)
      continue;
    const std::string attribute = getter.name.substr(prefix.size());
    const auto setter = std::ranges::find(operations, "set_attribute_" + attribute, &Operation::name);
    if (as_scoped_name(attribute) != attribute ||
        std::ranges::count(operations, attribute, &Operation::name) != 0 ||
        (setter != operations.end() && !is_setter_beside(getter, *setter, attribute)))
      continue;
    getter.attribute = attribute;
    if (setter != operations.end()) setter->attribute = attribute;
  }
}

Entries declarations_beyond_the_standard(const std::vector<xtypes::Type>& types) {
  Entries entries = xtypes::distinct_declarations_for(types);
  std::erase_if(entries, [](const auto& it) { return it.declaration->scoped_name().starts_with("dds::"); });
  return entries;
}

}  // namespace

Interface::Interface(const Target& target, const std::vector<builtin::Operation>& notes) : target_{target} {
  if (target.operations.empty()) return;
  add_levels();
  for (std::size_t i = 0; i < target.operations.size(); ++i)
    add_operation(target.operations[i], notes[i].doc);
  for (const Level& level : levels_) find_attributes(level.interface->operations);
}

// A service announces all its ancestors but not which derives from which, so each becomes a direct base.
void Interface::add_levels() {
  const auto& [info, requests, replies] = target_.service;
  const std::string type = detail::ros2::scoped_name(requests->type_name);
  const std::string stem = type.substr(0, type.rfind('_'));
  const std::vector<std::string>& known = info.interfaces;
  Declaration& derived =
      model_.add(Declaration::Kind::interface, as_scoped_name(known.size() == 1 ? known.front() : stem));
  name_topics(derived, info.request_topic, info.reply_topic);

  // The interfaces of a published object are no hierarchy, and its types are named after the object.
  const bool has_bases = !known.empty() && known.front() == stem;
  for (std::size_t i = 1; has_bases && i < known.size(); ++i) {
    Declaration& base = model_.add(Declaration::Kind::interface, as_scoped_name(known[i]));
    if (requests->topic_aliases.size() == known.size() - 1 &&
        replies->topic_aliases.size() == known.size() - 1)
      name_topics(base, requests->topic_aliases[i - 1], replies->topic_aliases[i - 1]);
    if (target_.mapping == Mapping::basic)
      base.comment = "Its operations are left out, since in the Basic mapping it is a service of its own.";
    derived.bases.push_back(&base);
    levels_.push_back({&base});
  }
  levels_.push_back({&derived});
}

void Interface::name_topics(Declaration& interface, const std::string& request,
                            const std::string& reply) const {
  const std::string usual = target_.mapping == Mapping::fastdds ? interface.name : interface.scoped_name("_");
  if (request == usual + "_Service_Request" && reply == usual + "_Service_Reply") return;
  interface.service.request_topic = request;
  interface.service.reply_topic = reply;
}

// An operation's In is named after the interface that declares the operation.
Interface::Level& Interface::level_of(const detail::OperationTypes& types) {
  const std::string in = types.call->type.resolved().declaration->scoped_name();
  return *std::find_if(levels_.begin(), levels_.end() - 1, [&](const Level& it) {
    return in == fmt::format("{}_{}_In", it.interface->scoped_name(), types.name());
  });
}

void Interface::add_operation(const detail::OperationTypes& types, const std::string& comment) {
  Level& level = level_of(types);
  Operation& it = level.interface->operations.emplace_back(operation_of(types));
  it.is_feed = target_.is_feed(it.name);
  it.is_idempotent = target_.is_idempotent(it.name);
  it.comment = comment;
  copy_annotations(*types.call, it);
  copy_annotations(*types.out, it);
  if (it.result) level.used.push_back(*it.result);
  for (const Member& parameter : it.parameters) level.used.push_back(parameter.type);
  for (const Declaration*& raised : it.raises) {
    raised = &as_exception(*raised);
    level.used.push_back(xtypes::Type::of(*raised));
  }
}

const Declaration& Interface::as_exception(const Declaration& type) {
  Declaration& exception = model_.declarations.emplace_back(type);
  exception.kind = Declaration::Kind::exception;
  exception.bases.clear();
  exception.members.clear();
  for (const Member* member : type.all_members()) exception.members.push_back(*member);
  const bool has_dummy =
      detail::parameters_in({.type = xtypes::Type::of(type)}).size() != type.member_count();
  if (!exception.members.empty() && (has_dummy || target_.mapping == Mapping::fastdds))
    exception.members.erase(exception.members.begin());
  return exception;
}

Entries Interface::all_types() const {
  std::vector<xtypes::Type> used;
  if (levels_.empty())
    used = {*detail::DynamicAccess::model(target_.request), *detail::DynamicAccess::model(target_.reply)};
  for (const Level& level : levels_) used.insert(used.end(), level.used.begin(), level.used.end());
  return declarations_beyond_the_standard(used);
}

std::string Interface::types_as_idl() const { return idl::write(all_types(), idl::Form::idl); }

std::string Interface::remarks() const {
  std::string text;
  if (target_.mapping != Mapping::enhanced)
    text +=
        fmt::format("// Generate a client from this with the mapping {}.\n\n", to_string(target_.mapping));
  for (const std::string& partition : target_.service.requests->partitions)
    text += fmt::format("// The service reads its requests in the partition {}.\n\n", rtps::quote(partition));
  return text;
}

// Each interface comes as early as it can, since a type that is declared inside it is written with it.
std::string Interface::to_idl() const {
  const Entries all = all_types();
  if (levels_.empty()) return idl::write(all, idl::Form::idl);
  Entries entries;
  std::set<std::pair<std::string, bool>> seen;
  for (const Level& level : levels_) {
    std::vector<xtypes::Type> needed = level.used;
    for (const auto& it : all) {
      if (it.declaration->scope->scoped_name() == level.interface->scoped_name())
        needed.push_back(xtypes::Type::of(*it.declaration));
    }
    for (const auto& it : declarations_beyond_the_standard(needed)) {
      if (seen.emplace(it.declaration->scoped_name(), it.is_forward).second) entries.push_back(it);
    }
    entries.push_back({level.interface, false, true});
  }
  return remarks() + idl::write(entries, idl::Form::idl);
}

}  // namespace wirecall::command
