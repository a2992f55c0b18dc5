# cyclone_peer and fastdds_peer: programs on other vendors' stacks, for the interop tests to talk to.
# peer.hpp describes their command line.

include(${PROJECT_SOURCE_DIR}/cmake/peers.cmake)

add_cyclone_peer(cyclone_peer ${CMAKE_CURRENT_SOURCE_DIR}/echo.idl)
add_fastdds_peer(fastdds_peer ${CMAKE_CURRENT_SOURCE_DIR}/echo.idl)
add_cyclone_peer(cyclone_types_peer ${CMAKE_CURRENT_SOURCE_DIR}/types.idl)
set_target_properties(cyclone_types_peer PROPERTIES ENABLE_EXPORTS ON)
set(generated ${CMAKE_CURRENT_BINARY_DIR}/cyclone_types_peer_generated)
add_custom_command(OUTPUT ${generated}/keylist.c ${generated}/keylist.h DEPENDS keylist.idl WORKING_DIRECTORY ${generated}
                   COMMAND ${IDLC} ${CMAKE_CURRENT_SOURCE_DIR}/keylist.idl VERBATIM)
target_sources(cyclone_types_peer_types PRIVATE ${generated}/keylist.c)
set_source_files_properties(${generated}/keylist.c PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# As ROS 2's middlewares, which announce no types. ros2_peer.hpp has their command line.
add_cyclone_peer(cyclone_ros2_peer ${CMAKE_CURRENT_SOURCE_DIR}/ros2.idl -t)
add_executable(fastdds_ros2_peer fastdds_ros2_peer.cpp)
target_link_libraries(fastdds_ros2_peer PRIVATE fastrtps fastcdr)
target_compile_options(fastdds_ros2_peer PRIVATE -fno-sanitize=all)
target_link_options(fastdds_ros2_peer PRIVATE -fno-sanitize=all)

# These two know nothing but what wirecall-idl --print-implied tells them. implied_peer.hpp has their command line.
set(robot ${PROJECT_SOURCE_DIR}/examples/robot/robot.idl)
set(constructs ${CMAKE_CURRENT_SOURCE_DIR}/constructs.idl)
# The second part is added without its copy of the common types.
foreach(vendor IN ITEMS cyclone fastdds)
  set(implied ${CMAKE_CURRENT_BINARY_DIR}/${vendor}_implied.idl)
  add_custom_command(OUTPUT ${implied} DEPENDS wirecall-idl ${robot} ${constructs}
                     COMMAND wirecall-idl --print-implied --mapping basic ${robot} > ${implied}
                     COMMAND wirecall-idl --print-implied -DFOR_${vendor} ${constructs}
                             | sed "/^module dds {/,/^module kinds {/ {/^module kinds/!d}" >> ${implied} VERBATIM)
  cmake_language(CALL add_${vendor}_peer ${vendor}_implied_peer ${implied})
endforeach()
