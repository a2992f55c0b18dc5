wirecall_add_layer(dds USES discovery transport SOURCES
  src/checks.cpp
  src/endpoint.cpp
  src/endpoint_core.cpp
  src/environment.cpp
  src/listener_queue.cpp
  src/logger.cpp
  src/loop.cpp
  src/node.cpp
  src/participant.cpp
  src/reader_core.cpp
  src/reader_history.cpp
  src/start.cpp
  src/writer_core.cpp)
target_link_libraries(wirecall_dds PRIVATE fmt::fmt spdlog::spdlog)
