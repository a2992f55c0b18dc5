wirecall_add_layer(dds USES discovery transport SOURCES
  src/capture.cpp
  src/checks.cpp
  src/deadlines.cpp
  src/endpoint.cpp
  src/endpoint_core.cpp
  src/environment.cpp
  src/instance_table.cpp
  src/listener_queue.cpp
  src/logger.cpp
  src/loop.cpp
  src/near_miss.cpp
  src/node.cpp
  src/participant.cpp
  src/reader_core.cpp
  src/reader_history.cpp
  src/sample_filter.cpp
  src/start.cpp
  src/topic_tailor.cpp
  src/type_support.cpp
  src/writer_core.cpp)
target_link_libraries(wirecall_dds PRIVATE fmt::fmt spdlog::spdlog)
if(WIRECALL_TYPE_DISCOVERY)
  target_link_libraries(wirecall_dds PRIVATE wirecall::type_discovery)
  target_sources(wirecall_dds PRIVATE filter/condition.cpp filter/content_filter.cpp filter/field.cpp
                                      filter/parser.cpp filter/token.cpp)
else()
  target_sources(wirecall_dds PRIVATE filter/no_content_filter.cpp)
  target_compile_definitions(wirecall_dds PUBLIC WIRECALL_NO_TYPE_DISCOVERY)
endif()
