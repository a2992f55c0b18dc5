#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <iostream>
#include <set>

#include <CLI/CLI.hpp>

#include <wirecall/xtypes/detail/names.hpp>

#include "generator.hpp"
#include "idl/output.hpp"
#include "idl/ros.hpp"

namespace {

namespace fs = std::filesystem;
using namespace wirecall::idl;
using wirecall::Mapping;
using wirecall::detail::mapping_named;
using wirecall::detail::mapping_names;

/// A file below an include directory keeps its path from there, and one of ROS 2 its package, so that equal
/// names do not collide.
fs::path header_for(const fs::path& idl, const std::vector<std::string>& include_dirs) {
  const auto absolute = [](const fs::path& path) { return fs::absolute(path).lexically_normal(); };
  if (is_ros_file(idl))
    return absolute(idl).lexically_relative(absolute(idl / "../../..")).replace_extension(".hpp");
  for (const std::string& folder : include_dirs) {
    fs::path relative = absolute(idl).lexically_relative(absolute(folder));
    if (!relative.empty() && *relative.begin() != "..") return relative.replace_extension(".hpp");
  }
  return idl.filename().replace_extension(".hpp");
}

std::string includable(const fs::path& path) {
  std::string header = path.generic_string();
  if (header != printable(header) || header.find('"') != std::string::npos)
    throw Error{{}, fmt::format("C++ cannot include {}; rename it", header)};
  return header;
}

std::vector<std::string> included_headers(const Model& model, const fs::path& own,
                                          const std::vector<std::string>& include_dirs) {
  std::vector<std::string> headers;
  for (const std::string& path : model.includes) {
    const std::string header = includable(header_for(path, include_dirs));
    if (header == own)
      throw Error{
          {}, fmt::format("{} would also be compiled to {}; name a folder above both with -I", path, header)};
    if (std::ranges::count(headers, header) == 0) headers.push_back(header);
  }
  return headers;
}

/// Throws if two different files, however indirectly they are included, would be compiled to one header.
void check_headers_differ(const Model& model, const std::vector<std::string>& include_dirs) {
  std::set<const SourceFile*> seen;
  std::map<fs::path, const SourceFile*> sources;
  for (const Model::Entry& entry : model.order) {
    const SourceFile* const file = entry.declaration->position.file;
    if (entry.declaration->is_builtin || file == nullptr || !seen.insert(file).second) continue;
    const fs::path header = header_for(file->path, include_dirs);
    const SourceFile* const other = sources.emplace(header, file).first->second;
    if (other->text == file->text) continue;
    throw Error{{},
                fmt::format("{} and {} would both be compiled to {}; name a folder above both with -I",
                            other->path, file->path, header.string())};
  }
}

/// All of it or nothing.
void write_file(const fs::path& path, const std::string& text) {
  std::error_code error;
  fs::create_directories(path.parent_path(), error);
  const fs::path partial = path.string() + "." + std::to_string(::getpid());
  std::ofstream out{partial, std::ios::binary};
  out << text;
  out.close();
  if (out) fs::rename(partial, path, error);
  if (out && !error) return;
  fs::remove(partial, error);
  throw Error{{},
              fmt::format("cannot write {}; check the folder's permissions and free space", path.string())};
}

/// A rule as make reads it.
std::string dependencies(const fs::path& header, const Model& model) {
  const auto escaped = [](const fs::path& path) {
    std::string text;
    for (const char c : fs::absolute(path).lexically_normal().string()) {
      if (c == ' ' || c == '#' || c == '$') text += c == '$' ? '$' : '\\';
      text += c;
    }
    return text;
  };
  std::string rule = escaped(header) + ":";
  for (const SourceFile& file : model.files) {
    if (!file.path.starts_with('<')) rule += " " + escaped(file.path);
  }
  return rule + "\n";
}

int print(const std::string& text) { return (std::cout << text << std::flush) ? 0 : 1; }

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
  std::string folder = ".";
  std::string mapping;
  const std::vector<std::string> mappings(mapping_names.begin(), mapping_names.end());
  std::string extensibility = "final";
  std::string depfile;
  bool prints = false;
  bool wants_source = false;
  const std::vector<std::string> extensibilities{"final", "appendable", "mutable"};
  std::string form;
  std::vector<std::string> versions;
  const std::vector<std::string> forms{"idl", "xml", "xsd"};
  auto* file_option =
      app.add_option("FILE", file, "IDL, or by its extension XML, XSD, or the .srv or .msg of ROS 2");
  app.add_option("-I", options.include_dirs, "A folder to look for includes in")->allow_extra_args(false);
  app.add_option("-D", options.defines, "A macro, as NAME or NAME=TEXT")->allow_extra_args(false);
  app.add_option("-o", folder, "The folder for the header")->capture_default_str();
  app.add_option("--mapping", mapping,
                 "The wire form of calls. Default: ros2 for a .srv or .msg file, else enhanced")
      ->check(CLI::IsMember(mappings));
  app.add_option("--default-extensibility", extensibility, "Of types that name none")
      ->check(CLI::IsMember(extensibilities))
      ->capture_default_str();
  auto* depfile_option =
      app.add_option("--depfile", depfile, "Also write a make rule that lists the files read");
  auto* source_option =
      app.add_flag("--source", wants_source,
                   "Also write a source file that the header needs, which makes the header quick to compile");
  auto* implied_option = app.add_flag("--print-implied", prints,
                                      "Print the topic types as IDL for another stack, and write no header")
                             ->excludes(depfile_option, source_option);
  auto* convert_option = app.add_option("--convert", form, "Print the file in that form, and write no header")
                             ->check(CLI::IsMember(forms))
                             ->excludes(depfile_option, source_option, implied_option);
  app.add_option("--check-compatible", versions,
                 "OLD NEW: say which changes break whom, and end with status 3 if any does")
      ->expected(2)
      ->excludes(file_option, depfile_option, source_option, implied_option, convert_option);
  app.set_version_flag("--version", WIRECALL_VERSION);
  try {
    app.parse(argc, argv);
    if (file_option->empty() && versions.empty()) throw CLI::RequiredError{"FILE"};
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }

  options.default_extensibility =
      static_cast<Extensibility>(std::ranges::find(extensibilities, extensibility) - extensibilities.begin());
  const Mapping chosen =
      mapping_named(mapping).value_or(is_ros_file(file) ? Mapping::ros2 : Mapping::enhanced);
  if (!versions.empty()) return check_compatible(versions, options, chosen);
  Model model = load(file, options);
  if (form == "idl") return print(write(entries_in_use(model), Form::idl));
  // XML and XSD have no interfaces, and get their topic types instead.
  const Implied implied = add_implied_types(model, chosen);
  if (!form.empty()) return print(write(entries_in_use(model), form == "xml" ? Form::xml : Form::xsd));
  if (prints) return print(generate_idl(model));

  const fs::path header = header_for(file, options.include_dirs);
  check_headers_differ(model, options.include_dirs);
  const CppFiles files =
      generate_cpp(model, implied,
                   {fs::path{file}.filename().string(), included_headers(model, header, options.include_dirs),
                    wants_source ? includable(header.filename()) : ""});
  const fs::path source = (folder / header).replace_extension(".cpp");
  std::error_code absent;
  if (fs::equivalent(folder / header, file, absent) || (wants_source && fs::equivalent(source, file, absent)))
    throw Error{{}, "the output would replace the IDL file; give it the extension .idl"};
  if (!depfile.empty()) write_file(fs::absolute(depfile), dependencies(folder / header, model));
  if (wants_source) write_file(source, files.source);
  write_file(folder / header, files.header);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
