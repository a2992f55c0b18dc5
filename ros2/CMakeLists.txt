wirecall_add_layer(ros2 USES objects SOURCES src/action_client.cpp src/action_server.cpp)
target_link_libraries(wirecall_ros2 PRIVATE fmt::fmt)
if(WIRECALL_DYNAMIC_TYPES)
  target_sources(wirecall_ros2 PRIVATE src/interface_files.cpp src/parameter_values.cpp src/parameters.cpp)
  target_link_libraries(wirecall_ros2 PRIVATE wirecall::dynamic)
else()
  target_sources(wirecall_ros2 PRIVATE src/no_parameters.cpp)
endif()

# Programs of version 0.1.0 get <wirecall/ros2.hpp> by linking wirecall::rpc alone.
target_sources(wirecall_rpc PRIVATE src/node.cpp src/settings.cpp)
target_include_directories(wirecall_rpc PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
