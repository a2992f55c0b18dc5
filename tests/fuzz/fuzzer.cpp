// fuzzer [LIBFUZZER_OPTION...] FOLDER/TARGET[/FINDING]: the name of the corpus folder, or of a finding's,
// picks the target.

#include <filesystem>
#include <fstream>

#include "target.hpp"

namespace {

wirecall::fuzz::Target target;

}  // namespace

extern "C" int LLVMFuzzerInitialize(const int* argc, char*** argv) {
  namespace fs = std::filesystem;
  const fs::path last = (*argv)[*argc - 1];
  const bool is_finding = fs::is_regular_file(last);
  const std::string name = (is_finding ? last.parent_path() : last).filename();
  for (const auto& known : wirecall::fuzz::all_targets()) {
    if (known.name == name) target = known;
  }
  wirecall::fuzz::require(target.run != nullptr, "name the corpus folder after a target of target.hpp");
  if (is_finding) return 0;

  fs::create_directories(last);
  for (int number = 0; const auto& seed : target.seeds()) {
    std::ofstream{last / ("seed" + std::to_string(number++)), std::ios::binary}.write(
        reinterpret_cast<const char*>(seed.data()), std::ssize(seed));
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  target.run({data, size});
  return 0;
}
