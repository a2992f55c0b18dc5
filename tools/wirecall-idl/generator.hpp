#pragma once

#include "idl/idl.hpp"

// The back end of wirecall-idl: from the model to C++, or to the IDL that another stack's compiler needs.
namespace wirecall::idl {

enum class Mapping { enhanced, basic };

/// The declarations that the interfaces imply (DDS-RPC 7.5.1).
struct Implied {
  struct OperationTypes {
    const Declaration* interface;
    const Declaration* in;
    const Declaration* out;
    const Declaration* result;
  };
  struct TopicTypes {
    const Declaration* request;
    const Declaration* reply;
  };

  std::map<const Operation*, OperationTypes> operations;
  std::map<const Declaration*, TopicTypes> interfaces;
};

/// Adds them to the model, each before its interface.
Implied add_implied_types(Model& model, Mapping mapping);

/// One header for the main file's declarations. `includes` are the headers of the files that it includes.
std::string generate_cpp(const Model& model, const Implied& implied, std::string_view source_name,
                         const std::vector<std::string>& includes);

/// All types of the model, as IDL that has no interfaces, includes or defaults.
std::string generate_idl(const Model& model);

}  // namespace wirecall::idl
