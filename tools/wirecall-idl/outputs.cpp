#include "outputs.hpp"

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <set>

#include "cpp.hpp"
#include "idl/ros.hpp"

namespace wirecall::idl {
namespace {

namespace fs = std::filesystem;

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
std::string dependencies(const fs::path& target, const std::set<std::string>& files) {
  const auto escaped = [](const fs::path& path) {
    std::string text;
    for (const char c : fs::absolute(path).lexically_normal().string()) {
      if (c == ' ' || c == '#' || c == '$') text += c == '$' ? '$' : '\\';
      text += c;
    }
    return text;
  };
  std::string rule = escaped(target) + ":";
  for (const std::string& file : files) rule += " " + escaped(file);
  return rule + "\n";
}

void add_files(const Model& model, std::set<std::string>& files) {
  for (const SourceFile& file : model.files) {
    if (!file.path.starts_with('<')) files.insert(file.path);
  }
}

CppFiles generate(const std::string& file, Model& model, Mapping mapping, const Options& options,
                  CppOptions how) {
  const Implied implied = add_implied_types(model, mapping);
  check_headers_differ(model, options.include_dirs);
  const std::string name = fs::path{file}.filename().string();
  how.source_name = name;
  how.includes = included_headers(model, header_for(file, options.include_dirs), options.include_dirs);
  return generate_cpp(model, implied, how);
}

}  // namespace

Mapping mapping_for(const std::string& file, std::optional<Mapping> given) {
  return given.value_or(is_ros_file(file) ? Mapping::ros2 : Mapping::enhanced);
}

void write_cpp(const std::string& file, const Options& options, const OutputOptions& how) {
  Model model = load(file, options);
  const fs::path name = header_for(file, options.include_dirs);
  const CppFiles files = generate(file, model, mapping_for(file, how.mapping), options,
                                  {.header_name = how.wants_source ? includable(name.filename()) : ""});
  const fs::path header = how.folder / name;
  const fs::path source = fs::path{header}.replace_extension(".cpp");
  std::error_code absent;
  if (fs::equivalent(header, file, absent) || (how.wants_source && fs::equivalent(source, file, absent)))
    throw Error{{}, "the output would replace the IDL file; give it the extension .idl"};
  std::set<std::string> read;
  add_files(model, read);
  if (!how.depfile.empty()) write_file(fs::absolute(how.depfile), dependencies(header, read));
  if (how.wants_source) write_file(source, files.source);
  write_file(header, files.header);
}

void write_included(const std::vector<std::string>& files, Options options, const OutputOptions& how) {
  options.warn = [](const std::string&) {};  // compiling the files themselves gives those
  std::set<fs::path> seen;
  std::vector<std::pair<std::string, Mapping>> pending;
  const auto follow = [&](const Model& model, Mapping mapping) {
    for (const std::string& path : model.includes) {
      if (seen.insert(header_for(path, options.include_dirs)).second)
        pending.emplace_back(path, is_ros_file(path) ? Mapping::ros2 : mapping);
    }
  };
  for (const std::string& file : files) seen.insert(header_for(file, options.include_dirs));
  std::set<std::string> read;
  for (const std::string& file : files) {
    const Model model = load(file, options);
    add_files(model, read);
    follow(model, mapping_for(file, how.mapping));
  }
  while (!pending.empty()) {
    const auto [file, mapping] = std::move(pending.back());
    pending.pop_back();
    std::string text;
    try {
      Model model = load(file, options);
      follow(model, mapping);
      text = generate(file, model, mapping, options, {.includes_by_search_path = true}).header;
    } catch (const Error& error) {
      // The program may get that header from elsewhere, so this is an error only if it includes this one.
      text = "#error " +
             cpp::string_literal(fmt::format("{} cannot be compiled by itself: {}", file, error.reason)) +
             "\n";
    }
    const fs::path header = how.folder / header_for(file, options.include_dirs);
    if (std::error_code absent; fs::equivalent(header, file, absent)) continue;
    if (read_file(header.string()) != text) write_file(header, text);
  }
  if (!how.depfile.empty())
    write_file(fs::absolute(how.depfile), dependencies(fs::path{how.depfile}.replace_extension(), read));
}

}  // namespace wirecall::idl
