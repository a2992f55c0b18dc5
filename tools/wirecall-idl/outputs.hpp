#pragma once

#include "generator.hpp"

// The files that wirecall-idl writes: what they are called, and which are needed.
namespace wirecall::idl {

struct OutputOptions {
  std::string folder = ".";
  std::optional<Mapping> mapping{};
  bool wants_source = false;
  /// Where to write a make rule. Empty for nowhere.
  std::string depfile{};
};

/// The one that was given, or else the usual one for that kind of file.
Mapping mapping_for(const std::string& file, std::optional<Mapping> given);

/// Writes the file's header, and its source if that is wanted.
void write_cpp(const std::string& file, const Options& options, const OutputOptions& how);

/// Writes a header for each other file that these include, directly or not. The target of the make rule is
/// the depfile's own name without its extension.
void write_included(const std::vector<std::string>& files, Options options, const OutputOptions& how);

}  // namespace wirecall::idl
