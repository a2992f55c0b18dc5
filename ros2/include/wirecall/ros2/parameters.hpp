#pragma once

#include <wirecall/objects/reflector.hpp>
#include <wirecall/ros2.hpp>

namespace wirecall {

namespace detail::ros2 {
class ParameterServices;
}

/// Offers the properties that an object's `reflect` lists as the parameters of a node, for `ros2 param` and
/// its like. They are read and set on the participant's listener thread. The object must outlive this
/// reference type, whose last handle waits for a request that is being handled. A node should have only one.
class [[nodiscard]] Ros2Parameters : public detail::Handle<detail::ros2::ParameterServices> {
 public:
  template <class Object>
    requires requires(Object& object, Reflector& reflector) { object.reflect(reflector); }
  Ros2Parameters(const Ros2Node& node, Object& object) : Handle{open(node, reflection_of(object))} {}

 private:
  template <class Object>
  static detail::Reflection reflection_of(Object& object) {
    detail::Reflection reflection;
    Reflector reflector{reflection};
    object.reflect(reflector);
    return reflection;
  }

  static std::shared_ptr<detail::ros2::ParameterServices> open(const Ros2Node& node,
                                                               detail::Reflection reflection);
};

}  // namespace wirecall
