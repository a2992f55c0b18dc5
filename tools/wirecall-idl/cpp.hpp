#pragma once

#include "generator.hpp"
#include "idl/output.hpp"

// How the model is spelled in C++.
namespace wirecall::idl::cpp {

/// With `cxx_` before it if C++ has a use for it (DDS-RPC 7.11.1.1.2).
std::string identifier(const std::string& name);
std::string local_name(const Declaration& declaration);
/// Its module's. Empty for the outermost.
std::string namespace_of(const Declaration& module);
/// From the global namespace, so that no member or parameter can hide it.
std::string qualified_name(const Declaration& declaration);
std::string member_name(const std::string& name, const Declaration& owner);
/// `interface` is the one that declares the operation.
std::string function_name(const Operation& operation, const Declaration& interface, bool is_async);
/// Throws where names that differ in IDL, or that the generator adds, would be the same in C++.
void check_names_differ(const Model& model);

std::string type_name(const Type& type);
/// With what `@optional` and `@external` add.
std::string type_name(const Member& member);
/// Whether it is a primitive or an enum, which are passed and returned by value.
bool is_scalar(const Type& type);

std::string literal(const Value& value, const Type& type);
std::string string_literal(std::string_view text);

/// `using` lines for what is declared inside it.
void write_nested_names(Output& out, const Model& model, const Declaration& owner);
void write_interface(Output& out, const Model& model, const Implied& implied, const Declaration& interface);

}  // namespace wirecall::idl::cpp
