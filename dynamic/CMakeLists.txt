find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)

wirecall_add_layer(dynamic USES rpc SOURCES
  src/cdr_reader.cpp
  src/cdr_writer.cpp
  src/dynamic_data.cpp
  src/dynamic_type.cpp
  src/endpoints.cpp
  src/json.cpp
  src/keys.cpp
  src/place.cpp
  src/ros.cpp
  src/text.cpp
  src/xml.cpp)
target_link_libraries(wirecall_dynamic PRIVATE wirecall::idl pugixml::pugixml $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
