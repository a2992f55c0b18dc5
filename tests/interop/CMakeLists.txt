add_subdirectory(peers)

find_program(TSHARK tshark)
require_for_peers(TSHARK "Wireshark's tshark" tshark)

add_executable(first_call first_call.cpp)
target_include_directories(first_call PRIVATE ..)
target_link_libraries(first_call PRIVATE wirecall::wirecall)

wirecall_add_test(interop_test SOURCES cyclone_test.cpp dialects_test.cpp interfaces_test.cpp peers_test.cpp types_test.cpp
                                       wireshark_test.cpp
                  LINK test_simulation wirecall::dynamic wirecall::idl)
target_include_directories(interop_test PRIVATE ${PROJECT_SOURCE_DIR}/dds/src)
wirecall_generate(interop_test IDL peers/keylist.idl peers/types.idl)
wirecall_generate(interop_test IDL ${PROJECT_SOURCE_DIR}/examples/fastdds/calculator.idl MAPPING fastdds)
wirecall_generate(interop_test IDL ${PROJECT_SOURCE_DIR}/examples/ros2/example_interfaces/srv/AddTwoInts.srv)
wirecall_generate(interop_test IDL ros/example_interfaces/msg/WString.msg ros/std_msgs/msg/String.msg ros/shop/srv/Order.srv)
add_dependencies(interop_test cyclone_types_peer cyclone_ros2_peer fastdds_ros2_peer)
target_compile_definitions(interop_test PRIVATE CYCLONE_ROS2_PEER="$<TARGET_FILE:cyclone_ros2_peer>"
                                                FASTDDS_ROS2_PEER="$<TARGET_FILE:fastdds_ros2_peer>" CYCLONE_TYPES_PEER="$<TARGET_FILE:cyclone_types_peer>"
                                                TYPES_IDL="${CMAKE_CURRENT_SOURCE_DIR}/peers/types.idl")
# Alone, since every process of a crowd needs its turn on a core before its call times out.
wirecall_add_test(crowd_test SOURCES crowd_test.cpp LINK wirecall::wirecall PROPERTIES RUN_SERIAL ON)

# The example's programs, in the mapping that any DDS can speak.
foreach(role IN ITEMS client server)
  add_executable(basic_robot_${role} ${PROJECT_SOURCE_DIR}/examples/robot/${role}.cpp)
  wirecall_generate(basic_robot_${role} IDL ${PROJECT_SOURCE_DIR}/examples/robot/robot.idl MAPPING basic)
  target_link_libraries(basic_robot_${role} PRIVATE wirecall::wirecall)
endforeach()

# Alone, since its topics have fixed names.
wirecall_add_test(implied_test SOURCES implied_test.cpp LINK wirecall::wirecall PROPERTIES RUN_SERIAL ON)
wirecall_generate(implied_test IDL peers/constructs.idl DEFINES FOR_cyclone FOR_fastdds)
foreach(program IN ITEMS basic_robot_client basic_robot_server cyclone_implied_peer fastdds_implied_peer)
  string(TOUPPER ${program} macro)
  add_dependencies(implied_test ${program})
  target_compile_definitions(implied_test PRIVATE ${macro}="$<TARGET_FILE:${program}>")
endforeach()

foreach(test IN ITEMS interop_test crowd_test)
  add_dependencies(${test} cyclone_peer fastdds_peer first_call)
  target_compile_definitions(${test} PRIVATE CYCLONE_PEER="$<TARGET_FILE:cyclone_peer>"
                                             FASTDDS_PEER="$<TARGET_FILE:fastdds_peer>"
                                             FIRST_CALL="$<TARGET_FILE:first_call>" TSHARK="${TSHARK}")
endforeach()

if(WIRECALL_BUILD_EXAMPLES AND NOT CMAKE_CXX_FLAGS MATCHES sanitize)
  add_test(NAME Wireshark.ThePluginPairsTheCallsOfEveryDialect
           COMMAND confine ${CMAKE_CURRENT_SOURCE_DIR}/plugin_test.sh ${TSHARK} ${PROJECT_SOURCE_DIR}/tools/wireshark/ddsrpc.lua ${PROJECT_BINARY_DIR})
  set_tests_properties(Wireshark.ThePluginPairsTheCallsOfEveryDialect PROPERTIES RUN_SERIAL ON)
endif()
