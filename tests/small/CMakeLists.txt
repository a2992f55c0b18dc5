wirecall_add_test(small_test SOURCES ceiling_test.cpp LINK test_simulation)

add_test(NAME SmallNode.TheRobotServersCodeFits
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/code_size.sh $<TARGET_FILE:robot_server> 430000)
add_test(NAME SmallNode.RunsTheRobot COMMAND confine ${PROJECT_SOURCE_DIR}/examples/run_pair.sh
                                             $<TARGET_FILE:robot_server> $<TARGET_FILE:robot_client>)
