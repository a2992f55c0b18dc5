#pragma once

#include <set>

#include "generator.hpp"
#include "idl/output.hpp"

// How the model is spelled in C++.
namespace wirecall::idl::cpp {

/// Whether a header that generated code includes would replace that name.
bool is_macro(std::string_view name, bool is_function);
/// Whether the headers of generated code declare it in the global namespace.
bool is_declared_globally(std::string_view name);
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

/// What a header is written from, and to.
struct Unit {
  const Model& model;
  const Implied& implied;
  /// What each type or interface declares inside it.
  std::map<const Declaration*, std::vector<const Declaration*>> nested{};
  /// The implied types that are templates, and are compiled only where they are used.
  std::set<const Declaration*> lazy{};
  Output header{};
  /// Present if the interfaces' functions go to a source file.
  std::optional<Output> source{};
};

/// The name under which its struct is defined, which for a lazy type is that of its template.
std::string defined_name(const Unit& unit, const Declaration& type);

// Each writes a type's `describe` function.
void describe_struct(Unit& unit, const Declaration& type);
void describe_union(Unit& unit, const Declaration& type);
void describe_enum(Unit& unit, const Declaration& type);
void describe_bits(Unit& unit, const Declaration& type);

/// `using` lines for what is declared inside it.
void write_nested_names(Unit& unit, const Declaration& owner);
void write_interface(Unit& unit, const Declaration& interface);

class Progress;
void write_declaration(Unit& unit, const Progress& progress, const Declaration& declaration);
/// What had to wait for the header's end.
void write_postponed(Unit& unit, const Declaration& declaration);

/// After a struct of the ROS 2 mapping: its hash, and after the last of an action the class of that action.
void write_ros_additions(Output& out, const Declaration& type);

}  // namespace wirecall::idl::cpp
