#include "ros.hpp"

#include <filesystem>
#include <utility>

#include "forms.hpp"
#include "ros_literals.hpp"
#include "scopes.hpp"

namespace wirecall::idl {
namespace {

/// What a file's name gets for each of the structs that it has.
std::vector<std::string> parts_of(std::string_view kind) {
  if (kind == "action") return {"_Goal", "_Result", "_Feedback"};
  return kind == "srv" ? std::vector<std::string>{"_Request", "_Response"} : std::vector<std::string>{""};
}

/// The messages that carry an action. Each action has its own copy of the two common messages that they use,
/// so that it needs no other file. `ros_hash.cpp` knows that module by its name.
constexpr std::string_view action_messages = R"(module _{package} {{ module action {{
  module _{name}_Common {{
    module unique_identifier_msgs {{ module msg {{ @final struct UUID {{ uint8 uuid[16]; }}; }}; }};
    module builtin_interfaces {{ module msg {{ @final struct Time {{ int32 sec; uint32 nanosec; }}; }}; }};
  }};
  @final struct _{name}_SendGoal_Request {{
    _{name}_Common::unique_identifier_msgs::msg::UUID goal_id; _{name}_Goal goal; }};
  @final struct _{name}_SendGoal_Response {{
    boolean accepted; _{name}_Common::builtin_interfaces::msg::Time stamp; }};
  @final struct _{name}_GetResult_Request {{ _{name}_Common::unique_identifier_msgs::msg::UUID goal_id; }};
  @final struct _{name}_GetResult_Response {{ int8 status; _{name}_Result result; }};
  @final struct _{name}_FeedbackMessage {{
    _{name}_Common::unique_identifier_msgs::msg::UUID goal_id; _{name}_Feedback feedback; }};
}}; }};)";

class RosReader {
 public:
  RosReader(const SourceFile& file, const Options& options)
      : file_{file}, options_{options}, path_{std::filesystem::absolute(file.path).lexically_normal()} {
    kind_ = lower_case(path_.extension().string()).substr(1);
    package_ = path_.parent_path().parent_path().filename().string();
    if (path_.parent_path().filename() != kind_ || !is_identifier(package_) ||
        !is_identifier(path_.stem().string()))
      throw Error{
          {&file, 0},
          fmt::format("ROS 2 takes a type's name from its path; put this file at PACKAGE/{0}/Name.{0}",
                      kind_)};
  }

  RosTranslation run() && {
    const std::string stem = path_.stem().string();
    const std::string_view text = file_.text;
    const std::vector<std::string> parts = parts_of(kind_);
    auto part = parts.begin();
    for (std::size_t end = 0; start_ < text.size(); start_ = end + 1) {
      end = std::min(text.find('\n', start_), text.size());
      const std::string_view line = trimmed(text.substr(start_, end - start_));
      if (line != "---") {
        read_line(line);
        continue;
      }
      if (part + 1 == parts.end())
        refuse(fmt::format("a .{} file has {} such lines; remove this one", kind_, parts.size() - 1));
      finish_struct(stem + *part++);
    }
    start_ = text.size();
    if (part + 1 != parts.end()) {
      refuse(kind_ == "srv"
                 ? "a service has no '---' between its request and its response; add it"
                 : "an action has a goal, a result and a feedback, with a line '---' between each two; add "
                   "what is missing");
    }
    finish_struct(stem + *part);
    if (kind_ == "action")
      body_.emplace_back(0,
                         fmt::format(action_messages, fmt::arg("package", package_), fmt::arg("name", stem)));

    RosTranslation result;
    for (const auto* lines : {&includes_, &body_}) {
      for (const auto& [origin, idl] : *lines) {
        result.origins[result.idl.size()] = origin;
        result.idl.append(idl).append("\n");
      }
    }
    return result;
  }

 private:
  using Parts = std::vector<std::pair<std::size_t, std::string>>;

  [[noreturn]] void refuse(std::string_view why) const { throw Error{{&file_, start_}, why}; }

  /// Removes from `rest` what comes before any of `ends`.
  static std::string_view take_until(std::string_view& rest, std::string_view ends) {
    const std::string_view taken = rest.substr(0, rest.find_first_of(ends));
    rest = trimmed(rest.substr(taken.size()));
    return taken;
  }

  std::string size_in(std::string_view digits) const {
    if (digits.empty() || digits.find_first_not_of("0123456789") != std::string_view::npos)
      refuse("this size is no number; give one");
    return std::string{digits.substr(std::min(digits.find_first_not_of('0'), digits.size() - 1))};
  }

  std::string message_type(std::string_view word) {
    const std::string package{word.find('/') == std::string_view::npos ? package_
                                                                       : word.substr(0, word.find('/'))};
    const std::string name{word.substr(word.rfind('/') + 1)};
    if (!is_identifier(package) || !is_identifier(name))
      refuse(fmt::format("'{}' is no type; give one such as int32, string or geometry_msgs/Point", word));
    // Beside this package, or else in a folder of -I.
    std::vector<std::filesystem::path> roots{path_.parent_path().parent_path().parent_path()};
    roots.insert(roots.end(), options_.include_dirs.begin(), options_.include_dirs.end());
    for (const std::filesystem::path& root : roots) {
      for (const char* extension : {".msg", ".idl"}) {
        const std::string relative = fmt::format("{}/msg/{}{}", package, name, extension);
        if (!options_.read((root / relative).string())) continue;
        includes_.emplace_back(
            start_, fmt::format("#include \"{}{}\"", &root == roots.data() ? "../../" : "", relative));
        return fmt::format("::_{}::msg::_{}", package, name);
      }
    }
    refuse(
        fmt::format("'{}' is no primitive, and there is no {}/msg/{}.msg; check its spelling, or name the "
                    "folder above that with -I, or with INCLUDE_DIRS in CMake",
                    word, package, name));
  }

  std::string element_type(std::string_view word) {
    const std::map<std::string_view, const char*> renamed{{"bool", "boolean"},
                                                          {"byte", "octet"},
                                                          {"char", "uint8"},
                                                          {"float32", "float"},
                                                          {"float64", "double"}};
    if (renamed.contains(word)) return renamed.at(word);
    for (const std::string_view bounded : {"string<=", "wstring<="}) {
      if (word.starts_with(bounded))
        return fmt::format("{}{}>", bounded.substr(0, bounded.size() - 1),
                           size_in(word.substr(bounded.size())));
    }
    constexpr std::string_view same = " int8 uint8 int16 uint16 int32 uint32 int64 uint64 string wstring ";
    return same.find(fmt::format(" {} ", word)) != std::string_view::npos ? std::string{word}
                                                                          : message_type(word);
  }

  void read_line(std::string_view rest) {
    if (rest.empty() || rest.starts_with('#')) return;
    std::string_view word = take_until(rest, " \t");
    const std::string_view name = take_until(rest, " \t=#");
    if (!is_identifier(name)) refuse("this is no field; write a type and a name, such as 'int32 count'");
    const std::string element = element_type(take_until(word, "["));
    if (rest.starts_with('=') && word.empty()) {
      constants_.emplace_back(
          start_, fmt::format("const {} _{} = {};", element, name,
                              ros_literal(element, false, trimmed(rest.substr(1)), {&file_, start_})));
      return;
    }
    std::string declaration = fmt::format("{} _{}", element, name);
    if (!word.empty()) {
      if (!word.ends_with(']')) refuse("a ']' is missing; add it");
      const std::string_view size = word.substr(1, word.size() - 2);
      declaration = size.empty() ? fmt::format("sequence<{} > _{}", element, name)
                    : size.starts_with("<=")
                        ? fmt::format("sequence<{}, {}> _{}", element, size_in(size.substr(2)), name)
                        : fmt::format("{}[{}]", declaration, size_in(size));
    }
    if (!rest.empty() && !rest.starts_with('#'))
      declaration.insert(0, "@default(" + ros_literal(element, !word.empty(), rest, {&file_, start_}) + ") ");
    fields_.emplace_back(start_, declaration + ";");
  }

  void finish_struct(const std::string& name) {
    const auto add = [&](const std::string& opening, Parts& parts) {
      body_.emplace_back(0, opening);
      std::ranges::move(parts, std::back_inserter(body_));
      parts.clear();
      body_.emplace_back(0, "}; }; };");
    };
    const std::string modules = fmt::format("module _{} {{ module {} {{", package_, kind_);
    if (!constants_.empty()) add(fmt::format("{} module _{}_Constants {{", modules, name), constants_);
    if (fields_.empty()) fields_.emplace_back(0, "uint8 structure_needs_at_least_one_member;");
    add(fmt::format("{} @final struct _{} {{", modules, name), fields_);
  }

  const SourceFile& file_;
  const Options& options_;
  std::filesystem::path path_;
  std::string kind_;
  std::string package_;
  /// Of the line being read.
  std::size_t start_ = 0;
  Parts includes_;
  Parts constants_;
  Parts fields_;
  Parts body_;
};

}  // namespace

bool is_ros_file(const std::string& path) {
  const std::string lower = lower_case(path);
  return lower.ends_with(".msg") || lower.ends_with(".srv") || lower.ends_with(".action");
}

void use_long_characters(Declaration& declaration) {
  const auto mark = [](Type& outermost) {
    Type* type = &outermost;
    while (!type->arguments.empty()) type = &type->arguments.back();
    type->has_long_characters = type->kind == Type::Kind::wide_string;
  };
  if (declaration.kind == Declaration::Kind::alias) mark(declaration.type);
  for (Member& member : declaration.members) mark(member.type);
}

RosTranslation translate_ros(const SourceFile& file, const Options& options) {
  return RosReader{file, options}.run();
}

}  // namespace wirecall::idl
