// IDL through the whole compiler, in the mapping that its length picks. It can include only itself. After a
// first byte of 1 it is a .srv file.

#include "target.hpp"
#include "wirecall-idl/generator.hpp"

namespace wirecall::fuzz {
namespace {

void take_idl(Bytes input) try {
  const bool is_srv = !input.empty() && input.front() == 1;
  const std::string own = is_srv ? "/p/srv/A.srv" : "a.idl";
  const idl::Options options{.read = [&](const std::string& path) -> std::optional<std::string> {
    if (path != own) return std::nullopt;
    return std::string{input.begin() + (is_srv ? 1 : 0), input.end()};
  }};
  idl::Model model = idl::load(own, options);
  write(idl::entries_in_use(model), idl::Form::idl);
  const idl::Implied implied =
      idl::add_implied_types(model, is_srv ? Mapping::ros2 : static_cast<Mapping>(input.size() % 3));
  idl::generate_idl(model);
  generate_cpp(model, implied, {"a.idl", model.includes, "a.hpp"});
} catch (const idl::Error& error) {
  require(std::string_view{error.what()}.find('\x1b') == std::string_view::npos,
          "an escape reached the terminal");
}

std::vector<Buffer> idl_seeds() {
  std::vector<Buffer> texts{from_text(
      "#if defined(A) || 1 << 2 > 3\n#include \"a.idl\"\n#else\n#define F(a, b) a##b #a\n#endif\n")};
  texts.push_back(
      from_text("\1# A\nuint8 A=1\nstring B='x'\nfloat64[3] c\nint16[<=2] d\n---\nstring<=8 e \"f\"\nbool g "
                "true\nItem[] h\n"));
  for (const char* file : {"idl/files/everything", "idl/files/awkward", "services/idl/calculator",
                           "faults/work", "profiles/camera"})
    texts.push_back(from_text(idl::read_file(std::string{TESTS_FOLDER "/"} + file + ".idl").value()));
  return texts;
}

}  // namespace

const Target idl_text{"idl", &take_idl, &idl_seeds};

}  // namespace wirecall::fuzz
