wirecall_add_layer(xtypes USES cdr SOURCES
  src/assignability.cpp
  src/model.cpp
  src/shape_reader.cpp
  src/type_object_reader.cpp
  src/type_object_writer.cpp
  src/validity.cpp)
target_link_libraries(wirecall_xtypes PRIVATE fmt::fmt)

wirecall_add_library(idl USES xtypes SOURCES
  idl/annotations.cpp
  idl/checks.cpp
  idl/expression.cpp
  idl/forms.cpp
  idl/idl_writer.cpp
  idl/implied.cpp
  idl/parse_types.cpp
  idl/parser.cpp
  idl/preprocessor.cpp
  idl/ros.cpp
  idl/scopes.cpp
  idl/source.cpp
  idl/token.cpp)
target_include_directories(wirecall_idl PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
target_link_libraries(wirecall_idl PUBLIC fmt::fmt)

if(WIRECALL_DYNAMIC_TYPES)
  find_package(pugixml REQUIRED)
  target_sources(wirecall_idl PRIVATE idl/xml.cpp idl/xml_reader.cpp idl/xml_writer.cpp idl/xsd_reader.cpp idl/xsd_writer.cpp)
  target_link_libraries(wirecall_idl PRIVATE pugixml::pugixml)
else()
  target_compile_definitions(wirecall_idl PRIVATE WIRECALL_NO_XML)
endif()
