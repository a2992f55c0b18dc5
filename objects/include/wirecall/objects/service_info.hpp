#pragma once

#include <optional>
#include <string>
#include <vector>

#include <wirecall/dds/sample_identity.hpp>
#include <wirecall/xtypes/mapping.hpp>

namespace wirecall {

/// One instance of a service, of any stack. More members may be added.
struct ServiceInfo {
  /// Absolute: its request topic without "_Request", or its name in ROS 2.
  std::string name;
  std::string instance;
  /// Of another stack's service, what the name of its type suggests.
  std::vector<std::string> interfaces;
  /// Unset while another stack's endpoints do not show it.
  std::optional<Mapping> mapping;
  std::string vendor;
  std::string request_topic;
  std::string reply_topic;
  /// Its request reader's.
  dds::GUID_t guid;
};

}  // namespace wirecall
