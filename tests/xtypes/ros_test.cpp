// The values in .msg files, with ROS 2's own parser as the judge.

#include "idl/forms.hpp"
#include "process.hpp"
#include "support.hpp"

namespace wirecall::test {
namespace {

/// A struct "T" that has a member for each constant of the file, with the constant's value as its default.
DynamicType constants_of(const std::string& path) {
  std::string members;
  const idl::Model model = idl::load(path, {});
  for (const idl::Model::Entry& entry : model.order) {
    const idl::Declaration& it = *entry.declaration;
    if (!entry.is_own || it.kind != idl::Declaration::Kind::constant) continue;
    const auto* const whole = std::get_if<idl::Integer>(&it.value);
    const char* const type = whole != nullptr ? (whole->negative ? "int64" : "uint64")
                             : std::holds_alternative<double>(it.value) ? "double"
                             : std::holds_alternative<bool>(it.value)   ? "boolean"
                                                                        : "string";
    members += fmt::format("@default({}) {} _{};", idl::idl_literal(it.value), type, it.name);
  }
  return type_in("struct T {" + members + "};");
}

/// Returns how many values were compared.
std::size_t expect_the_values_of_ros(const std::filesystem::path& path) {
  const std::string package = path.parent_path().parent_path().filename();
  const DynamicData defaults{DynamicType::load(path.string(), package + "::msg::" + path.stem().string())};
  const DynamicData constants{constants_of(path)};
  support::Process judge{{SYSTEM_PYTHON, TESTS_FOLDER "/xtypes/ros_values.py", path}};
  std::size_t compared = 0;
  for (; const auto line = judge.read_line(); ++compared) {
    const std::string name = line->substr(0, line->find(' '));
    const DynamicView ours = (name.front() >= 'a' ? defaults : constants)[name];
    EXPECT_EQ(ours.to_json(), DynamicData::from_json(ours.type(), line->substr(name.size())).to_json())
        << path << " " << name;
  }
  EXPECT_EQ(judge.finish().status, 0) << path;
  return compared;
}

TEST(RosValues, TheTestMessagesOfRos2HaveItsDefaultsAndConstants) {
  std::size_t compared = 0;
  for (const auto& file : std::filesystem::directory_iterator{ROS_TEST_FILES "/msg"})
    compared += expect_the_values_of_ros(file.path());
  EXPECT_GT(compared, 80U);
}

TEST(RosValues, NumbersFollowTheRulesOfPython) {
  EXPECT_EQ(expect_the_values_of_ros(TESTS_FOLDER "/xtypes/ros/odd/msg/Literals.msg"), 22U);
}

}  // namespace
}  // namespace wirecall::test
