// The hash that ROS 2 gives a message type: RIHS01, the SHA-256 of a description in JSON.

#include <array>

#include <openssl/sha.h>

#include "output.hpp"
#include "ros.hpp"

namespace wirecall::idl {
namespace {

/// Such as "std_msgs/msg/String", also for a type that has its name in DDS, or is an action's own copy.
std::string ros_name(const Declaration& type) {
  constexpr std::string_view copy_mark = "_Common/";
  constexpr std::string_view dds_mark = "/dds_";
  std::string name = type.scoped_name("/");
  const std::size_t copy = name.find(copy_mark, std::min(name.find("/action/"), name.size()));
  if (copy != std::string::npos) name.erase(0, copy + copy_mark.size());
  const std::size_t in_dds = name.find("/dds_/");
  if (in_dds != std::string::npos && name.ends_with('_')) name.erase(in_dds, dds_mark.size()).pop_back();
  return name;
}

std::string ros_field(const Member& member) {
  // In the order of Primitive.
  constexpr std::array<unsigned, 15> primitive_ids{15, 16, 13, 14, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};
  const Type& outer = member.type.resolved();
  const bool is_collection = outer.kind == Type::Kind::array || outer.kind == Type::Kind::sequence;
  const Type& type = is_collection ? outer.arguments.front().resolved() : outer;
  if (!type.is_struct() && type.kind > Type::Kind::wide_string)
    throw Error{
        member.position,
        "ROS 2 cannot send this; use numbers, strings and structs, alone or in one array or sequence"};
  unsigned id = type.is_struct() ? 1
                : type.kind == Type::Kind::primitive
                    ? primitive_ids.at(static_cast<std::size_t>(type.primitive))
                : type.bound == 0 ? 17
                                  : 21;
  if (type.kind == Type::Kind::wide_string) ++id;
  if (is_collection) id += outer.kind == Type::Kind::array ? 48U : outer.bound != 0 ? 96U : 144U;
  return fmt::format(
      R"({{"name": "{}", "type": {{"type_id": {}, "capacity": {}, "string_capacity": {}, "nested_type_name": "{}"}}}})",
      member.name, id, is_collection ? outer.bound : 0, type.bound,
      type.is_struct() ? ros_name(*type.declaration) : "");
}

std::string ros_description(const Declaration& type) {
  return fmt::format(R"({{"type_name": "{}", "fields": [{}]}})", ros_name(type),
                     join(type.all_members(), ", ", [](const Member* it) { return ros_field(*it); }));
}

}  // namespace

std::string ros_hash(const Declaration& type) {
  std::map<std::string, const Declaration*> used;
  for (const Model::Entry& entry : declarations_for({Type::of(type)})) {
    if (entry.declaration != &type && entry.declaration->kind != Declaration::Kind::alias &&
        Type::of(*entry.declaration).is_struct())
      used[ros_name(*entry.declaration)] = entry.declaration;
  }
  const std::string json = fmt::format(
      R"({{"type_description": {}, "referenced_type_descriptions": [{}]}})", ros_description(type),
      join(used, ", ", [](const auto& it) { return ros_description(*it.second); }));
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(json.data()), json.size(), digest.data());
  return "RIHS01_" + join(digest, "", [](unsigned char byte) { return fmt::format("{:02x}", byte); });
}

}  // namespace wirecall::idl
