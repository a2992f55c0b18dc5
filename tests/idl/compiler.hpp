#pragma once

#include <map>

#include "wirecall-idl/generator.hpp"

namespace wirecall::idl {

/// The compiler, on files in memory.
struct Compiler {
  /// Compiles "a.idl", which has that text.
  std::string compile(const std::string& text, Mapping mapping = Mapping::enhanced) {
    files["a.idl"] = text;
    options.read = [this](const std::string& path) {
      return files.contains(path) ? std::optional{files[path]} : std::nullopt;
    };
    options.warn = [this](const std::string& warning) { warnings += warning; };
    Model model = load("a.idl", options);
    const Implied implied = add_implied_types(model, mapping);
    idl = generate_idl(model);
    return generate_cpp(model, implied, {"a.idl", model.includes}).header;
  }

  std::map<std::string, std::string> files;
  Options options;
  std::string warnings;
  std::string idl;
};

}  // namespace wirecall::idl
