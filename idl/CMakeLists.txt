wirecall_add_library(idl USES xtypes SOURCES
  annotations.cpp
  checks.cpp
  expression.cpp
  forms.cpp
  idl_writer.cpp
  implied.cpp
  key_pragmas.cpp
  parse_types.cpp
  parser.cpp
  preprocessor.cpp
  ros.cpp
  ros_hash.cpp
  ros_literals.cpp
  scopes.cpp
  source.cpp
  token.cpp
  value_marks.cpp)
# Its headers are not installed. Other folders include them as "idl/...".
target_include_directories(wirecall_idl PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(wirecall_idl PUBLIC fmt::fmt PRIVATE OpenSSL::Crypto)

if(WIRECALL_DYNAMIC_TYPES)
  find_package(pugixml REQUIRED)
  target_sources(wirecall_idl PRIVATE xml.cpp xml_reader.cpp xml_writer.cpp xsd_reader.cpp xsd_writer.cpp)
  target_link_libraries(wirecall_idl PRIVATE pugixml::pugixml)
else()
  target_compile_definitions(wirecall_idl PRIVATE WIRECALL_NO_XML)
endif()
