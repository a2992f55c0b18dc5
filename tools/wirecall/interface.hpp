#pragma once

#include "target.hpp"

namespace wirecall::command {

/// The interface that would imply a service's types, with its bases and the declarations that they need.
class Interface {
 public:
  /// `notes` has one entry for each of the target's operations.
  Interface(const Target& target, const std::vector<builtin::Operation>& notes);

  /// IDL from which a client of the service can be generated.
  std::string to_idl() const;
  /// Only what the operations use.
  std::string types_as_idl() const;

 private:
  /// One interface of the hierarchy.
  struct Level {
    xtypes::Declaration* interface;
    /// What its own operations name.
    std::vector<xtypes::Type> used{};
  };

  void add_levels();
  Level& level_of(const detail::OperationTypes& types);
  void add_operation(const detail::OperationTypes& types, const std::string& comment);
  void name_topics(xtypes::Declaration& interface, const std::string& request,
                   const std::string& reply) const;
  /// Without what the mapping has added to it, and without a base, which in IDL no exception has.
  const xtypes::Declaration& as_exception(const xtypes::Declaration& type);
  std::vector<xtypes::Model::Entry> all_types() const;
  /// Comments on what a client needs and IDL cannot say.
  std::string remarks() const;

  const Target& target_;
  xtypes::Model model_;
  /// The bases first. None for a plain request and reply.
  std::vector<Level> levels_;
};

}  // namespace wirecall::command
