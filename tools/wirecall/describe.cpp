#include <wirecall/dynamic/detail/access.hpp>
#include <wirecall/rpc/detail/ros2_names.hpp>

#include "target.hpp"

namespace wirecall::command {
namespace {

using xtypes::Declaration;

/// One word for a POSIX shell.
std::string shell_word(const std::string& text) {
  if (text.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_/.:-") ==
      std::string::npos)
    return text;
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? R"('\'')" : std::string{c};
  return word + "'";
}

/// The interface that would imply a service's types, with the declarations that it needs.
class Interface {
 public:
  Interface(const Target& target, const std::vector<builtin::Operation>& notes) : mapping_{target.mapping} {
    const std::string type = detail::ros2::scoped_name(target.service.requests->type_name);
    const std::vector<std::string>& known = target.service.info.interfaces;
    if (target.operations.empty()) {
      used_ = {*detail::DynamicAccess::model(target.request), *detail::DynamicAccess::model(target.reply)};
      return;
    }
    interface_ = &model_.add(Declaration::Kind::interface,
                             known.size() == 1 ? known.front() : type.substr(0, type.rfind('_')));
    for (const detail::OperationTypes& types : target.operations) {
      xtypes::Operation& it = interface_->operations.emplace_back(operation_of(types));
      it.is_feed = target.is_feed(it.name);
      it.comment = notes[interface_->operations.size() - 1].doc;
      if (it.result) used_.push_back(*it.result);
      for (const xtypes::Member& parameter : it.parameters) used_.push_back(parameter.type);
      for (const Declaration*& raised : it.raises) {
        raised = &as_exception(*raised);
        used_.push_back(xtypes::Type::of(*raised));
      }
    }
  }

  /// Without the interface, only what its operations use.
  std::string to_idl(bool with_interface) const {
    std::vector<xtypes::Model::Entry> entries = xtypes::distinct_declarations_for(used_);
    std::erase_if(entries, [](const auto& it) { return it.declaration->scoped_name().starts_with("dds::"); });
    if (with_interface && interface_ != nullptr) entries.push_back({interface_, false, true});
    return idl::write(entries, idl::Form::idl);
  }

 private:
  /// Without what the mapping has added to it, and without a base, which in IDL no exception has.
  const Declaration& as_exception(const Declaration& type) {
    Declaration& exception = model_.declarations.emplace_back(type);
    exception.kind = Declaration::Kind::exception;
    exception.bases.clear();
    exception.members.clear();
    for (const xtypes::Member* member : type.all_members()) exception.members.push_back(*member);
    const bool has_dummy =
        detail::parameters_in({.type = xtypes::Type::of(type)}).size() != type.member_count();
    if (!exception.members.empty() && (has_dummy || mapping_ == Mapping::fastdds))
      exception.members.erase(exception.members.begin());
    return exception;
  }

  Mapping mapping_;
  xtypes::Model model_;
  Declaration* interface_ = nullptr;
  std::vector<xtypes::Type> used_;
};

/// One for each operation, or one without a name for a plain request.
std::vector<builtin::Operation> notes_on(const Session& session, const Target& target) {
  if (target.operations.empty())
    return {{.signature = fmt::format("{} -> {}", target.request.name(), target.reply.name()),
             .sample = DynamicData{target.without_header(target.request)}.to_json()}};
  const std::vector<builtin::Operation> told =
      ask_for_description(session, target.service).value_or(builtin::Description{}).operations;
  std::vector<builtin::Operation> notes;
  for (const detail::OperationTypes& types : target.operations) {
    const auto known = std::ranges::find(told, types.name(), &builtin::Operation::name);
    builtin::Operation& it =
        notes.emplace_back(known != told.end() ? *known : builtin::Operation{types.name()});
    xtypes::Operation operation = operation_of(types);
    operation.is_feed = target.is_feed(it.name);
    it.signature = detail::to_string(operation);
    const DynamicType in = target.type_of(*types.call);
    it.sample = detail::parameters_in(*types.call).empty()
                    ? "{}"
                    : (it.sample.empty() ? DynamicData{in} : DynamicData::from_json(in, it.sample)).to_json();
  }
  return notes;
}

std::string sample_call(const Options& options, const Target& target, const builtin::Operation& it) {
  std::string types = options.idl.empty() ? "" : " --idl " + shell_word(options.idl);
  for (const std::string& folder : options.include_dirs) types.append(" -I ").append(shell_word(folder));
  if (!options.mapping.empty()) types += " --mapping " + options.mapping;
  return fmt::format("wirecall call {}{}{}{}", shell_word(target.service.info.name),
                     it.name.empty() ? "" : " " + shell_word(it.name),
                     it.sample == "{}" ? "" : " " + shell_word(it.sample), types);
}

void print_for_people(const Options& options, const Target& target,
                      const std::vector<builtin::Operation>& notes, const std::string& types) {
  const ServiceInfo& info = target.service.info;
  print_text(fmt::format("{}: {} mapping, {}{}{}", info.name, to_string(target.mapping), info.vendor,
                         info.interfaces.empty() ? "" : ", implements ", fmt::join(info.interfaces, ", ")));
  for (const builtin::Operation& it : notes) {
    print_text("");
    print_text(it.signature);
    if (!it.doc.empty()) print_text("    " + it.doc);
    for (const auto& [name, doc] : it.parameter_docs) print_text(fmt::format("    {}: {}", name, doc));
    print_text("    $ " + sample_call(options, target, it));
  }
  if (!types.empty()) print_lines("\n" + types);
}

}  // namespace

Exit describe(const Options& options) {
  const Session session{options};
  const Target target{session, find_service(session, options.name)};
  if (options.is_quiet) {
    std::vector<std::string> names(target.operations.size());
    std::ranges::transform(target.operations, names.begin(), &detail::OperationTypes::name);
    options.json ? print_json(names) : void(std::ranges::for_each(names, &print_text));
    return Exit::ok;
  }
  const std::vector<builtin::Operation> notes = notes_on(session, target);
  const Interface interface{target, notes};
  if (options.json) {
    const ServiceInfo& info = target.service.info;
    Json all{{"name", info.name},     {"interfaces", info.interfaces}, {"mapping", to_string(target.mapping)},
             {"vendor", info.vendor}, {"operations", Json::array()},   {"idl", interface.to_idl(true)}};
    for (const builtin::Operation& it : notes)
      all["operations"].push_back({{"name", it.name},
                                   {"signature", it.signature},
                                   {"doc", it.doc},
                                   {"parameter_docs", it.parameter_docs},
                                   {"sample", Json::parse(it.sample)}});
    print_json(all);
  } else if (options.prints_idl) {
    print_lines(interface.to_idl(true));
  } else {
    print_for_people(options, target, notes, interface.to_idl(false));
  }
  return Exit::ok;
}

}  // namespace wirecall::command
