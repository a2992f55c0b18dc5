# cyclone_peer and fastdds_peer: programs on other vendors' stacks, for the interop tests to talk to.
# peer.hpp describes their command line.

# A missing vendor is an error: skipped interop tests would look like passing ones.
function(require_for_peers found what package)
  if(NOT ${found})
    message(FATAL_ERROR "The interop peers need ${what}. On Debian: apt install ${package}")
  endif()
endfunction()

enable_language(C)  # idlc generates C

find_package(CycloneDDS QUIET)
require_for_peers(CycloneDDS_FOUND "Cyclone DDS" cyclonedds-dev)
find_program(IDLC idlc)
require_for_peers(IDLC "Cyclone DDS's generator, idlc" cyclonedds-tools)
find_package(fastrtps 2 QUIET)
require_for_peers(fastrtps_FOUND "Fast DDS 2" libfastrtps-dev)
find_program(FASTDDSGEN fastddsgen)
require_for_peers(FASTDDSGEN "Fast DDS's generator, fastddsgen" fastddsgen)
find_package(Java QUIET COMPONENTS Runtime)
require_for_peers(Java_FOUND "a Java runtime for fastddsgen" default-jre-headless)

# add_peer(<vendor> LINK <library>... GENERATES <file>... COMMAND <generator> <argument>...)
#
# Defines <vendor>_peer. Each generator runs in a folder of its own, because both write an echo.h.
function(add_peer vendor)
  cmake_parse_arguments(PARSE_ARGV 1 peer "" "" "LINK;GENERATES;COMMAND")
  set(idl ${CMAKE_CURRENT_SOURCE_DIR}/echo.idl)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${vendor})
  file(MAKE_DIRECTORY ${folder})
  list(TRANSFORM peer_GENERATES PREPEND ${folder}/)
  add_custom_command(OUTPUT ${peer_GENERATES} COMMAND ${peer_COMMAND} ${idl} DEPENDS ${idl}
                     WORKING_DIRECTORY ${folder} VERBATIM)

  # Generated code is not ours to fix: no warnings, and linters do not get to see it.
  set(types ${vendor}_peer_types)
  add_library(${types} STATIC ${peer_GENERATES})
  set_target_properties(${types} PROPERTIES COMPILE_OPTIONS -w EXPORT_COMPILE_COMMANDS OFF)
  target_include_directories(${types} SYSTEM PUBLIC ${folder})
  target_link_libraries(${types} PUBLIC ${peer_LINK})
  # Sanitizers would only report on the vendors' libraries, which were built without them.
  target_compile_options(${types} PUBLIC -fno-sanitize=all)
  target_link_options(${types} PUBLIC -fno-sanitize=all)

  add_executable(${vendor}_peer ${vendor}_peer.cpp)
  target_compile_features(${vendor}_peer PRIVATE cxx_std_20)
  target_link_libraries(${vendor}_peer PRIVATE ${types})
endfunction()

add_peer(cyclone LINK CycloneDDS::ddsc GENERATES echo.c echo.h COMMAND ${IDLC})
add_peer(fastdds LINK fastrtps fastcdr GENERATES echo.cxx echo.h echoPubSubTypes.cxx echoPubSubTypes.h
         COMMAND ${FASTDDSGEN} -replace -t .)
