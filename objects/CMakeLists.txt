wirecall_add_layer(objects USES rpc xtypes SOURCES
  src/caller.cpp
  src/directory.cpp
  src/exceptions.cpp
  src/names.cpp
  src/offers.cpp
  src/operations.cpp
  src/published.cpp
  src/reflector.cpp
  src/survey.cpp)

# The built-in methods speak IDL and JSON.
if(WIRECALL_DYNAMIC_TYPES)
  target_sources(wirecall_objects PRIVATE src/boxed.cpp src/builtins.cpp)
  target_link_libraries(wirecall_objects PRIVATE wirecall::dynamic wirecall::idl)
else()
  target_sources(wirecall_objects PRIVATE src/no_builtins.cpp)
endif()
