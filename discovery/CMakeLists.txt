wirecall_add_layer(discovery USES rtps xtypes SOURCES
  src/announcement_sieve.cpp
  src/announcer.cpp
  src/builtin_topic.cpp
  src/discovery.cpp
  src/endpoint_data.cpp
  src/endpoint_table.cpp
  src/liveliness.cpp
  src/matching.cpp
  src/parameters.cpp
  src/participant_data.cpp
  src/path.cpp
  src/reachability.cpp
  src/renewal.cpp
  src/sedp.cpp
  src/spdp.cpp
  src/topic_digest.cpp)
target_link_libraries(wirecall_discovery PRIVATE fmt::fmt)

if(WIRECALL_TYPE_DISCOVERY)
  wirecall_add_library(type_discovery USES discovery SOURCES
    types/disclosure.cpp types/lookup_messages.cpp types/type_service.cpp)
  target_link_libraries(wirecall_type_discovery PRIVATE fmt::fmt)
endif()
