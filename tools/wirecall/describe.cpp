#include <wirecall/dynamic/detail/access.hpp>

#include "interface.hpp"

namespace wirecall::command {
namespace {

/// One word for a POSIX shell.
std::string shell_word(const std::string& text) {
  if (text.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_/.:-") ==
      std::string::npos)
    return text;
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? R"('\'')" : std::string{c};
  return word + "'";
}

/// One for each operation, or one without a name for a plain request.
std::vector<builtin::Operation> notes_on(const Session& session, const Target& target) {
  if (target.operations.empty())
    return {{.signature = fmt::format("{} -> {}", target.request.name(), target.reply.name()),
             .sample = target.to_json(DynamicData{target.without_header(target.request)})}};
  const std::vector<builtin::Operation> told =
      ask_for_description(session, target.service).value_or(builtin::Description{}).operations;
  std::vector<builtin::Operation> notes;
  for (const detail::OperationTypes& types : target.operations) {
    const auto known = std::ranges::find(told, types.name(), &builtin::Operation::name);
    builtin::Operation& it =
        notes.emplace_back(known != told.end() ? *known : builtin::Operation{types.name()});
    xtypes::Operation operation = operation_of(types);
    operation.is_feed = target.is_feed(it.name);
    operation.is_idempotent = target.is_idempotent(it.name);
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
  if (options.ros) types += " --ros";
  if (!options.mapping.empty()) types += " --mapping " + options.mapping;
  return fmt::format("wirecall call {}{}{}{}", shell_word(target.service.info.name),
                     it.name.empty() ? "" : " " + shell_word(it.name),
                     it.sample == "{}" ? "" : " " + shell_word(it.sample), types);
}

/// The IDL that a client is generated from needs that member, and people do not.
std::string without_filler(std::string idl) {
  const std::string line = fmt::format("uint8 {};\n", detail::ros_filler);
  for (std::size_t at = 0; (at = idl.find(line)) != std::string::npos;) {
    const std::size_t start = idl.rfind('\n', at) + 1;
    idl.erase(start, at + line.size() - start);
  }
  return idl;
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
             {"vendor", info.vendor}, {"operations", Json::array()},   {"idl", interface.to_idl()}};
    for (const builtin::Operation& it : notes)
      all["operations"].push_back({{"name", it.name},
                                   {"signature", it.signature},
                                   {"doc", it.doc},
                                   {"parameter_docs", it.parameter_docs},
                                   {"sample", Json::parse(it.sample)},
                                   {"feed", target.is_feed(it.name)},
                                   {"idempotent", target.is_idempotent(it.name)}});
    print_json(all);
  } else if (options.prints_idl) {
    print_lines(interface.to_idl());
  } else {
    print_for_people(options, target, notes, without_filler(interface.types_as_idl()));
  }
  return Exit::ok;
}

}  // namespace wirecall::command
