#include <wirecall/ros2/parameters.hpp>

namespace wirecall {

// NOLINTNEXTLINE(performance-unnecessary-value-param): the other definition keeps it
std::shared_ptr<detail::ros2::ParameterServices> Ros2Parameters::open(const Ros2Node& /*node*/,
                                                                      detail::Reflection /*reflection*/) {
  throw dds::core::UnsupportedError{"this build has no parameters; build with WIRECALL_DYNAMIC_TYPES=ON"};
}

}  // namespace wirecall
