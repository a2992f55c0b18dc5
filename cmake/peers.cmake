# Programs on other vendors' stacks, for the interop tests and the benchmark.

# A missing vendor is an error: skipped interop tests would look like passing ones.
function(require_for_peers found what package)
  if(NOT ${found})
    message(FATAL_ERROR "The peers need ${what}. On Debian: apt install ${package}")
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

# add_peer(<name> IDL <file> LINK <library>... GENERATES <file>... COMMAND <generator> <argument>...)
#
# Defines the program <name>. Each generator runs in a folder of its own, because both write headers of one name.
function(add_peer name)
  cmake_parse_arguments(PARSE_ARGV 1 peer "" "IDL" "LINK;GENERATES;COMMAND")
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${name}_generated)
  file(MAKE_DIRECTORY ${folder})
  list(TRANSFORM peer_GENERATES PREPEND ${folder}/)
  add_custom_command(OUTPUT ${peer_GENERATES} COMMAND ${peer_COMMAND} ${peer_IDL} DEPENDS ${peer_IDL}
                     WORKING_DIRECTORY ${folder} VERBATIM)

  # Generated code is not ours to fix: no warnings, and linters do not get to see it.
  set(types ${name}_types)
  add_library(${types} STATIC ${peer_GENERATES})
  set_target_properties(${types} PROPERTIES COMPILE_OPTIONS -w EXPORT_COMPILE_COMMANDS OFF)
  target_include_directories(${types} SYSTEM PUBLIC ${folder})
  target_link_libraries(${types} PUBLIC ${peer_LINK})
  # Sanitizers would only report on the vendors' libraries, which were built without them.
  target_compile_options(${types} PUBLIC -fno-sanitize=all)
  target_link_options(${types} PUBLIC -fno-sanitize=all)

  add_executable(${name} ${name}.cpp)
  target_compile_features(${name} PRIVATE cxx_std_20)
  target_link_libraries(${name} PRIVATE ${types})
endfunction()

function(add_cyclone_peer name idl)
  cmake_path(GET idl STEM stem)
  add_peer(${name} IDL ${idl} LINK CycloneDDS::ddsc GENERATES ${stem}.c ${stem}.h COMMAND ${IDLC} ${ARGN})
endfunction()

function(add_fastdds_peer name idl)
  cmake_path(GET idl STEM stem)
  add_peer(${name} IDL ${idl} LINK fastrtps fastcdr COMMAND ${FASTDDSGEN} -replace -t .
           GENERATES ${stem}.cxx ${stem}.h ${stem}PubSubTypes.cxx ${stem}PubSubTypes.h)
endfunction()
