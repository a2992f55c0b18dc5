wirecall_add_layer(xtypes USES cdr SOURCES
  src/assignability.cpp
  src/layout.cpp
  src/model.cpp
  src/shape_reader.cpp
  src/type_object_reader.cpp
  src/type_object_writer.cpp
  src/validity.cpp)
target_link_libraries(wirecall_xtypes PRIVATE fmt::fmt)
