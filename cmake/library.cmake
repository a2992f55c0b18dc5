include(GNUInstallDirs)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)

# Missing field initializers are how designated initializers leave a default in place.
set(wirecall_warnings -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wnon-virtual-dtor -Wold-style-cast
                      -Wno-missing-field-initializers)
add_compile_options(${wirecall_warnings})
# Only clang counts these among -Wconversion.
add_compile_options($<$<CXX_COMPILER_ID:Clang>:-Wno-sign-conversion>)

# wirecall_add_library(<name> SOURCES ... [USES <layer>...])
#
# Defines and installs wirecall::<name>. It sees the headers of the layers it USES and no
# others, which keeps the dependencies pointing one way.
function(wirecall_add_library name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "SOURCES;USES")
  set(target wirecall_${name})
  add_library(${target} ${layer_SOURCES})
  add_library(wirecall::${name} ALIAS ${target})
  list(TRANSFORM layer_USES PREPEND wirecall::)
  target_link_libraries(${target} PUBLIC ${layer_USES})
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON
                                             INSTALL_RPATH $ORIGIN)
  # Without this, position-independent code may not inline the layer's own functions.
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  install(TARGETS ${target} EXPORT wirecall-targets)
endfunction()

# The same, with the headers in the current folder's include/.
function(wirecall_add_layer name)
  wirecall_add_library(${ARGV})
  target_include_directories(wirecall_${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                                     $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  install(DIRECTORY include/ TYPE INCLUDE)
endfunction()
