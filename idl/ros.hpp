#pragma once

#include "idl.hpp"

namespace wirecall::idl {

bool is_ros_file(const std::string& path);

/// The IDL that a .msg or .srv file of ROS 2 stands for.
struct RosTranslation {
  std::string idl;
  /// For each part of that, where it starts and the offset in the file that it came from.
  std::map<std::size_t, std::size_t> origins;
};

RosTranslation translate_ros(const SourceFile& file, const Options& options);

}  // namespace wirecall::idl
