#pragma once

#include "idl.hpp"

namespace wirecall::idl {

bool is_ros_file(const std::string& path);

/// Has its wide strings sent as ROS 2 sends them.
void use_long_characters(Declaration& declaration);

/// RIHS01, the hash that ROS 2 gives a message. Throws for a struct that ROS 2 cannot send.
std::string ros_hash(const Declaration& type);

/// The IDL that a .msg, .srv or .action file of ROS 2 stands for.
struct RosTranslation {
  std::string idl;
  /// For each part of that, where it starts and the offset in the file that it came from.
  std::map<std::size_t, std::size_t> origins;
};

RosTranslation translate_ros(const SourceFile& file, const Options& options);

}  // namespace wirecall::idl
