// Code in the README and the manual must be a piece of a file that is built.

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>

#include <gtest/gtest.h>

namespace {

namespace fs = std::filesystem;

/// The lines without their indentation, and without the empty ones.
std::vector<std::string> lines_of(const fs::path& file) {
  std::vector<std::string> lines;
  std::ifstream in{file};
  for (std::string line; std::getline(in >> std::ws, line);) lines.push_back(line);
  return lines;
}

std::vector<fs::path> files_in(std::initializer_list<const char*> folders) {
  std::vector<fs::path> files;
  for (const char* folder : folders) {
    for (const auto& entry : fs::recursive_directory_iterator{fs::path{PROJECT_FOLDER} / folder}) {
      if (entry.is_regular_file()) files.push_back(entry.path());
    }
  }
  return files;
}

TEST(ManualPages, ShowOnlyCodeThatIsBuilt) {
  std::vector<std::vector<std::string>> sources;
  for (const fs::path& file : files_in({"examples", "tests"})) sources.push_back(lines_of(file));
  std::vector<fs::path> pages = files_in({"docs"});
  pages.push_back(fs::path{PROJECT_FOLDER} / "README.md");

  std::size_t blocks = 0;
  for (const fs::path& page : pages) {
    const std::vector<std::string> lines = lines_of(page);
    for (auto fence = lines.begin(); fence != lines.end(); ++fence) {
      if (*fence != "```cpp" && *fence != "```cmake" && *fence != "```idl" && *fence != "```xml") continue;
      const std::ranges::subrange block{fence + 1, std::find(fence, lines.end(), "```")};
      const auto has_block = [&](const auto& source) { return !std::ranges::search(source, block).empty(); };
      EXPECT_TRUE(std::ranges::any_of(sources, has_block))
          << page << ": the block that starts with " << block.front();
      ++blocks;
    }
  }
  EXPECT_GT(blocks, 0U);
}

TEST(ManualPages, NameOnlyTestsThatExist) {
  std::string sources;
  for (const fs::path& file : files_in({"tests"})) {
    for (const std::string& line : lines_of(file)) sources += line;
  }
  // The third column of the table has them, each as `Suite.Name`.
  std::size_t names = 0;
  for (const std::string& line : lines_of(fs::path{PROJECT_FOLDER} / "docs/conformance.md")) {
    if (!line.starts_with("| 7.")) continue;
    std::istringstream column{line.substr(line.find('|', line.find('|', 1) + 1))};
    for (std::string name; std::getline(column, name, '`') && std::getline(column, name, '`'); ++names) {
      EXPECT_NE(sources.find("(" + name.replace(name.find('.'), 1, ", ") + ")"), std::string::npos) << name;
    }
  }
  EXPECT_GT(names, 0U);
}

}  // namespace
