#pragma once

#include "idl/implied.hpp"

// The back end of wirecall-idl: from the model to C++, or to the IDL that another stack's compiler needs.
namespace wirecall::idl {

struct CppOptions {
  /// Of the IDL file.
  std::string_view source_name{};
  /// The headers of the files that it includes.
  std::vector<std::string> includes{};
  /// If a source file is wanted, the name by which that includes the header.
  std::string header_name{};
  /// It includes the others in angle brackets, so that a header beside it has no precedence.
  bool includes_by_search_path = false;
};

struct CppFiles {
  std::string header;
  /// Empty if the header is enough by itself.
  std::string source;
};

/// The C++ for the main file's declarations.
CppFiles generate_cpp(const Model& model, const Implied& implied, const CppOptions& options);

/// All types of the model, as IDL that has no interfaces, includes or defaults.
std::string generate_idl(const Model& model);

struct Compatibility {
  /// What no longer works between programs of the two versions, and for whom.
  std::vector<std::string> breaks;
  /// Changes that break nobody.
  std::vector<std::string> notes;
};

/// Both models have their implied types.
Compatibility compare_versions(const Model& old_model, const Implied& old_implied, const Model& new_model,
                               const Implied& new_implied, Mapping mapping);

}  // namespace wirecall::idl
