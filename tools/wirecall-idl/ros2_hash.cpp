// The hash that ROS 2 gives a message type: RIHS01, the SHA-256 of a description in JSON.

#include <openssl/sha.h>

#include "cpp.hpp"

namespace wirecall::idl {
namespace {

std::string ros_field(const Member& member) {
  // In the order of Primitive.
  constexpr std::array<unsigned, 15> primitive_ids{15, 16, 13, 14, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};
  const Type& outer = member.type.resolved();
  const bool is_collection = outer.kind == Type::Kind::array || outer.kind == Type::Kind::sequence;
  const Type& type = is_collection ? outer.arguments.front().resolved() : outer;
  if (!type.is_struct() && type.kind > Type::Kind::string)
    throw Error{
        member.position,
        "ROS 2 cannot send this; use numbers, strings and structs, alone or in one array or sequence"};
  unsigned id = type.is_struct() ? 1
                : type.kind == Type::Kind::primitive
                    ? primitive_ids.at(static_cast<std::size_t>(type.primitive))
                : type.bound == 0 ? 17
                                  : 21;
  if (is_collection) id += outer.kind == Type::Kind::array ? 48U : outer.bound != 0 ? 96U : 144U;
  return fmt::format(
      R"({{"name": "{}", "type": {{"type_id": {}, "capacity": {}, "string_capacity": {}, "nested_type_name": "{}"}}}})",
      member.name, id, is_collection ? outer.bound : 0, type.bound,
      type.is_struct() ? type.declaration->scoped_name("/") : "");
}

std::string ros_description(const Declaration& type) {
  return fmt::format(R"({{"type_name": "{}", "fields": [{}]}})", type.scoped_name("/"),
                     join(type.all_members(), ", ", [](const Member* it) { return ros_field(*it); }));
}

}  // namespace

std::string ros2_hash(const Declaration& type) {
  std::map<std::string, const Declaration*> used;
  for (const Model::Entry& entry : declarations_for({Type::of(type)})) {
    if (entry.declaration != &type && is_aggregate(*entry.declaration))
      used[entry.declaration->scoped_name("/")] = entry.declaration;
  }
  const std::string json = fmt::format(
      R"({{"type_description": {}, "referenced_type_descriptions": [{}]}})", ros_description(type),
      join(used, ", ", [](const auto& it) { return ros_description(*it.second); }));
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(json.data()), json.size(), digest.data());
  return "RIHS01_" + join(digest, "", [](unsigned char byte) { return fmt::format("{:02x}", byte); });
}

}  // namespace wirecall::idl
