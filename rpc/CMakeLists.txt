wirecall_add_layer(rpc USES dds SOURCES
  src/basic_dialect.cpp
  src/call.cpp
  src/client.cpp
  src/enhanced_dialect.cpp
  src/entity.cpp
  src/entity_core.cpp
  src/entity_settings.cpp
  src/fate.cpp
  src/namesakes.cpp
  src/pipe.cpp
  src/replier.cpp
  src/replier_calls.cpp
  src/replier_core.cpp
  src/replier_review.cpp
  src/requester.cpp
  src/requester_calls.cpp
  src/requester_core.cpp
  src/ros2_dialect.cpp
  src/ros2_node.cpp
  src/served_call.cpp
  src/server.cpp
  src/service.cpp
  src/service_group.cpp
  src/service_state.cpp
  src/service_table.cpp)
target_link_libraries(wirecall_rpc PRIVATE fmt::fmt)
