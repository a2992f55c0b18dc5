#include <iostream>

#include <CLI/CLI.hpp>

#include <wirecall/xtypes/detail/names.hpp>

#include "outputs.hpp"

namespace {

using namespace wirecall::idl;
using wirecall::Mapping;
using wirecall::detail::mapping_named;
using wirecall::detail::mapping_names;

int print(const std::string& text) { return (std::cout << text << std::flush) ? 0 : 1; }

/// `form` is empty for the IDL that another stack needs.
std::string converted(Model model, const std::string& form, Mapping mapping) {
  if (form == "idl") return write(entries_in_use(model), Form::idl);
  // XML and XSD have no interfaces, and get their topic types instead.
  add_implied_types(model, mapping);
  return form.empty() ? generate_idl(model)
                      : write(entries_in_use(model), form == "xml" ? Form::xml : Form::xsd);
}

int check_compatible(const std::vector<std::string>& paths, const Options& options, Mapping mapping) {
  constexpr int status_of_a_break = 3;
  Model before = load(paths.front(), options);
  Model after = load(paths.back(), options);
  const Implied implied_before = add_implied_types(before, mapping);
  const Compatibility result =
      compare_versions(before, implied_before, after, add_implied_types(after, mapping), mapping);
  for (const std::string& line : result.breaks) std::cout << "breaks: " << line << '\n';
  for (const std::string& line : result.notes) std::cout << "note: " << line << '\n';
  if (!result.breaks.empty()) return status_of_a_break;
  return print("compatible: programs of either version work with those of the other\n");
}

}  // namespace

int main(int argc, char** argv) try {
  CLI::App app{"Compiles a file of types and interfaces to one C++ header for wirecall", "wirecall-idl"};
  Options options{.warn = [](const std::string& warning) { std::cerr << warning << '\n'; }};
  std::string file;
  OutputOptions output;
  std::vector<std::string> includers;
  std::string mapping;
  const std::vector<std::string> mappings(mapping_names.begin(), mapping_names.end());
  std::string extensibility = "final";
  bool prints = false;
  const std::vector<std::string> extensibilities{"final", "appendable", "mutable"};
  std::string form;
  std::vector<std::string> versions;
  const std::vector<std::string> forms{"idl", "xml", "xsd"};
  auto* file_option = app.add_option(
      "FILE", file, "IDL, or by its extension XML, XSD, or the .msg, .srv or .action of ROS 2");
  app.add_option("-I", options.include_dirs, "A folder to look for includes in")->allow_extra_args(false);
  app.add_option("-D", options.defines, "A macro, as NAME or NAME=TEXT")->allow_extra_args(false);
  app.add_option("-o", output.folder, "The folder for the header")->capture_default_str();
  app.add_option("--mapping", mapping,
                 "The wire form of calls. Default: ros2 for a file of ROS 2, else enhanced")
      ->check(CLI::IsMember(mappings));
  app.add_option("--default-extensibility", extensibility, "Of types that name none")
      ->check(CLI::IsMember(extensibilities))
      ->capture_default_str();
  auto* depfile_option =
      app.add_option("--depfile", output.depfile, "Also write a make rule that lists the files read");
  auto* source_option =
      app.add_flag("--source", output.wants_source,
                   "Also write a source file that the header needs, which makes the header quick to compile");
  auto* implied_option = app.add_flag("--print-implied", prints,
                                      "Print the topic types as IDL for another stack, and write no header")
                             ->excludes(depfile_option, source_option);
  auto* convert_option = app.add_option("--convert", form, "Print the file in that form, and write no header")
                             ->check(CLI::IsMember(forms))
                             ->excludes(depfile_option, source_option, implied_option);
  auto* included_option = app.add_option("--included-by", includers,
                                         "FILE...: write the headers of the other files that these include")
                              ->excludes(file_option, source_option, implied_option, convert_option);
  app.add_option("--check-compatible", versions,
                 "OLD NEW: say which changes break whom, and end with status 3 if any does")
      ->expected(2)
      ->excludes(file_option, depfile_option, source_option, implied_option, convert_option, included_option);
  app.set_version_flag("--version", WIRECALL_VERSION);
  try {
    app.parse(argc, argv);
    if (file_option->empty() && versions.empty() && includers.empty()) throw CLI::RequiredError{"FILE"};
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }

  options.default_extensibility =
      static_cast<Extensibility>(std::ranges::find(extensibilities, extensibility) - extensibilities.begin());
  output.mapping = mapping_named(mapping);
  const Mapping chosen = mapping_for(file, output.mapping);
  if (!versions.empty()) return check_compatible(versions, options, chosen);
  if (prints || !form.empty()) return print(converted(load(file, options), form, chosen));
  includers.empty() ? write_cpp(file, options, output) : write_included(includers, options, output);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
