#pragma once

#include <wirecall/dds/detail/type_support_for.hpp>
#include <wirecall/dds/endpoint.hpp>

namespace wirecall {
class Ros2Node;
}

// The publishers and subscribers of a node, with their types erased.
namespace wirecall::detail::ros2 {

struct MessageType {
  const TypeSupport& support;
  /// Empty for a type that was described by hand.
  std::string_view hash;
};

template <class T>
constexpr std::string_view hash_of() {
  if constexpr (requires { wirecall_ros2_hash(Type<T>{}); }) {
    return wirecall_ros2_hash(Type<T>{});
  } else {
    return {};
  }
}

template <class T>
inline constexpr MessageType message_type_for{type_support_for<T>, hash_of<T>()};

/// The USER_DATA of an endpoint of that type, with the application's own behind it.
std::vector<std::uint8_t> with_type_hash(std::string_view hash, const std::vector<std::uint8_t>& own = {});

std::shared_ptr<EndpointCore> open_writer(const Ros2Node& node, std::string_view topic, DataWriterQos qos,
                                          const MessageType& type);
std::shared_ptr<EndpointCore> open_reader(const Ros2Node& node, std::string_view topic, DataReaderQos qos,
                                          const MessageType& type);

}  // namespace wirecall::detail::ros2
