// IDL through the whole compiler, in the mapping that its length picks. It can include only itself.

#include "target.hpp"
#include "wirecall-idl/generator.hpp"

namespace wirecall::fuzz {
namespace {

void take_idl(Bytes input) try {
  const idl::Options options{.read = [&](const std::string& path) -> std::optional<std::string> {
    if (path != "a.idl") return std::nullopt;
    return std::string{input.begin(), input.end()};
  }};
  idl::Model model = idl::load("a.idl", options);
  write(idl::entries_in_use(model), idl::Form::idl);
  const idl::Implied implied =
      add_implied_types(model, input.size() % 2 == 0 ? idl::Mapping::basic : idl::Mapping::enhanced);
  idl::generate_idl(model);
  generate_cpp(model, implied, "a.idl", model.includes);
} catch (const idl::Error& error) {
  require(std::string_view{error.what()}.find('\x1b') == std::string_view::npos,
          "an escape reached the terminal");
}

std::vector<Buffer> idl_seeds() {
  std::vector<Buffer> texts{from_text(
      "#if defined(A) || 1 << 2 > 3\n#include \"a.idl\"\n#else\n#define F(a, b) a##b #a\n#endif\n")};
  for (const char* file : {"idl/files/everything", "idl/files/awkward", "services/idl/calculator",
                           "faults/work", "profiles/camera"})
    texts.push_back(from_text(idl::read_file(std::string{TESTS_FOLDER "/"} + file + ".idl").value()));
  return texts;
}

}  // namespace

const Target idl_text{"idl", &take_idl, &idl_seeds};

}  // namespace wirecall::fuzz
