#pragma once

#include "idl/implied.hpp"

// The back end of wirecall-idl: from the model to C++, or to the IDL that another stack's compiler needs.
namespace wirecall::idl {

/// One header for the main file's declarations. `includes` are the headers of the files that it includes.
std::string generate_cpp(const Model& model, const Implied& implied, std::string_view source_name,
                         const std::vector<std::string>& includes);

/// All types of the model, as IDL that has no interfaces, includes or defaults.
std::string generate_idl(const Model& model);

/// Throws for a struct that ROS 2 cannot send.
std::string ros2_hash(const Declaration& type);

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
