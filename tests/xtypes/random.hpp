#pragma once

#include <random>

#include <wirecall/dynamic/dynamic_data.hpp>

namespace wirecall::test {

/// Types and values by chance. A seed gives the same ones with any standard library.
class RandomTypes {
 public:
  /// Its types are in that module.
  RandomTypes(std::uint32_t seed, std::string module) : random_{seed}, module_{std::move(module)} {}

  /// A struct of that name, with any kinds of members.
  DynamicType top(const std::string& name);

  /// Two versions of a struct, "Written" and "Read". The second has other members and tighter bounds.
  std::pair<DynamicType, DynamicType> versions();

  DynamicData value(const DynamicType& type);
  std::size_t below(std::size_t limit) { return random_() % limit; }

 private:
  DynamicType any(std::size_t depth);
  DynamicType leaf();
  DynamicType enumerated(TypeKind kind);
  DynamicType aggregate(TypeKind kind, const std::string& name, std::size_t depth);
  std::string new_name() { return module_ + "::T" + std::to_string(++count_); }
  void fill(DynamicRef part, std::size_t depth);
  void fill_members(DynamicRef part, std::size_t depth);
  void fill_primitive(DynamicRef part);

  std::mt19937 random_;
  std::string module_;
  std::size_t count_ = 0;
};

}  // namespace wirecall::test
