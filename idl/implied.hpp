#pragma once

#include <wirecall/xtypes/mapping.hpp>

#include "idl.hpp"

namespace wirecall::idl {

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

  Mapping mapping = Mapping::enhanced;
  std::map<const Operation*, OperationTypes> operations;
  std::map<const Declaration*, TopicTypes> interfaces;
};

/// Adds them to the model, each before its interface.
Implied add_implied_types(Model& model, Mapping mapping);

}  // namespace wirecall::idl
