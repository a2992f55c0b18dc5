// Which changes between two versions of types and interfaces break whom (XTypes 7.2.4, DDS-RPC 7.7).

#include <set>

#include <wirecall/xtypes/detail/assignability.hpp>
#include <wirecall/xtypes/detail/validity.hpp>

#include "generator.hpp"
#include "idl/output.hpp"

namespace wirecall::idl {
namespace {

/// One of the two versions.
struct Version {
  Version(const Model& model, const Implied& its_implied, const char* its_name)
      : implied{its_implied}, name{its_name} {
    std::set<const Declaration*> hidden;
    for (const auto& [operation, types] : implied.operations)
      hidden.insert({types.in, types.out, types.result});
    for (const auto& [interface, types] : implied.interfaces) {
      for (const Declaration* topic_type : {types.request, types.reply}) {
        hidden.insert(topic_type);
        if (topic_type->extensibility == Extensibility::final)
          hidden.insert(topic_type->members.back().type.declaration);
      }
    }
    for (const Model::Entry& entry : model.order) {
      const Declaration& it = *entry.declaration;
      const bool has_topics = it.kind == Declaration::Kind::interface ||
                              it.kind == Declaration::Kind::union_ || it.kind == Declaration::Kind::structure;
      if (has_topics && !it.is_builtin && !it.is_nested && !hidden.contains(&it) && it.is_complete)
        declarations[it.scoped_name()] = &it;
    }
  }

  std::map<std::string, const Operation*> operations_of(const Declaration& interface) const {
    std::map<std::string, const Operation*> operations;
    std::vector<const Declaration*> levels = interface.ancestors();
    levels.push_back(&interface);
    for (const Declaration* level : levels) {
      for (const Operation& operation : level->operations) operations[operation.name] = &operation;
    }
    return operations;
  }

  const Implied& implied;
  const char* name;
  std::map<std::string, const Declaration*> declarations;
};

std::optional<std::string> why_unreadable(const Declaration& reader, const Declaration& writer,
                                          const TypeConsistency& policy = {}) {
  for (const Declaration* type : {&reader, &writer}) check_structure(Type::of(*type));
  return why_unassignable(Type::of(reader), Type::of(writer), policy,
                          default_representation(Type::of(writer)));
}

class VersionComparison {
 public:
  VersionComparison(Version old_version, Version new_version, Mapping mapping)
      : old_{std::move(old_version)},
        new_{std::move(new_version)},
        goes_by_name_{mapping != Mapping::enhanced} {}

  Compatibility run() && {
    for (const auto& [name, before] : old_.declarations) {
      const auto after = new_.declarations.find(name);
      const bool is_interface = before->kind == Declaration::Kind::interface;
      if (after == new_.declarations.end() ||
          is_interface != (after->second->kind == Declaration::Kind::interface)) {
        is_interface ? breaks(name, "old clients find no new service", "the interface is gone")
                     : note(name, "the type is gone");
      } else if (is_interface) {
        compare_interfaces(name, *before, *after->second);
      } else {
        if (const auto why = why_unreadable(*before, *after->second))
          breaks(name, "old readers cannot read new writers", *why);
        if (const auto why = why_unreadable(*after->second, *before))
          breaks(name, "new readers cannot read old writers", *why);
      }
    }
    for (const auto& [name, added] : new_.declarations) {
      if (!old_.declarations.contains(name)) note(name, "it is new");
    }
    return std::move(result_);
  }

 private:
  void breaks(std::string_view what, std::string_view whom, std::string_view why) {
    result_.breaks.push_back(fmt::format("{}: {}: {}", what, whom, why));
  }
  void note(std::string_view what, std::string_view text) {
    result_.notes.push_back(fmt::format("{}: {}", what, text));
  }

  void compare_interfaces(const std::string& name, const Declaration& before, const Declaration& after) {
    if (before.service.request_topic != after.service.request_topic ||
        before.service.reply_topic != after.service.reply_topic)
      breaks(name, "old and new do not find each other", "their topics differ");
    const auto earlier = old_.operations_of(before);
    const auto later = new_.operations_of(after);
    for (const auto& [operation_name, operation] : earlier) {
      const std::string full_name = fmt::format("{}::{}", name, operation_name);
      const auto kept = later.find(operation_name);
      if (kept == later.end()) {
        breaks(full_name, "old clients cannot call new services", "the operation is gone");
        continue;
      }
      compare_calls(full_name, old_, *operation, new_, *kept->second);
      compare_calls(full_name, new_, *kept->second, old_, *operation);
    }
    for (const auto& [operation_name, operation] : later) {
      if (!earlier.contains(operation_name))
        note(fmt::format("{}::{}", name, operation_name), "it is new, and old services refuse it");
    }
  }

  void compare_calls(const std::string& name, const Version& client, const Operation& called,
                     const Version& service, const Operation& served) {
    const Implied::OperationTypes& ours = client.implied.operations.at(&called);
    const Implied::OperationTypes& theirs = service.implied.operations.at(&served);
    const std::string whom = fmt::format("{} clients cannot call {} services", client.name, service.name);
    if (called.is_feed != served.is_feed) return breaks(name, whom, "it is a @feed on one side only");
    if (client.implied.mapping == Mapping::basic &&
        ours.interface->scoped_name() != theirs.interface->scoped_name())
      return breaks(name, whom,
                    "it has moved to another interface, which in the Basic mapping has other topics");

    // A mapping that matches types by their names knows members only by their places.
    const TypeConsistency policy{.ignore_member_names = goes_by_name_};
    auto why = why_unreadable(*theirs.in, *ours.in, policy);
    if (!why)
      why = goes_by_name_ ? why_unreadable(*ours.out, *theirs.out, policy)
                          : why_unassignable(Type::of(*ours.result), Type::of(*theirs.result));
    for (const Declaration* raised : served.raises) {
      const auto known = std::ranges::find(called.raises, raised->scoped_name(),
                                           [](const Declaration* it) { return it->scoped_name(); });
      if (known == called.raises.end())
        note(name,
             fmt::format("{} clients take {} for an unknown exception", client.name, raised->scoped_name()));
      if (known != called.raises.end() && !why) why = why_unreadable(**known, *raised, policy);
    }
    // In the Enhanced mapping the two then do not match at all.
    if (why) breaks(name, goes_by_name_ ? whom : whom + ", in any operation", *why);
  }

  Version old_;
  Version new_;
  bool goes_by_name_;
  Compatibility result_;
};

}  // namespace

Compatibility compare_versions(const Model& old_model, const Implied& old_implied, const Model& new_model,
                               const Implied& new_implied, Mapping mapping) {
  return VersionComparison{{old_model, old_implied, "old"}, {new_model, new_implied, "new"}, mapping}.run();
}

}  // namespace wirecall::idl
