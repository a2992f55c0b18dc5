add_subdirectory(peers)

find_program(TSHARK tshark)
require_for_peers(TSHARK "Wireshark's tshark" tshark)

add_executable(first_call first_call.cpp)
target_include_directories(first_call PRIVATE ..)
target_link_libraries(first_call PRIVATE wirecall::wirecall)

wirecall_add_test(interop_test SOURCES peers_test.cpp wireshark_test.cpp LINK test_simulation)
# Alone, since every process of a crowd needs its turn on a core before its call times out.
wirecall_add_test(crowd_test SOURCES crowd_test.cpp LINK wirecall::wirecall PROPERTIES RUN_SERIAL ON)

foreach(test IN ITEMS interop_test crowd_test)
  add_dependencies(${test} cyclone_peer fastdds_peer first_call)
  target_compile_definitions(${test} PRIVATE CYCLONE_PEER="$<TARGET_FILE:cyclone_peer>"
                                             FASTDDS_PEER="$<TARGET_FILE:fastdds_peer>"
                                             FIRST_CALL="$<TARGET_FILE:first_call>" TSHARK="${TSHARK}")
endforeach()
