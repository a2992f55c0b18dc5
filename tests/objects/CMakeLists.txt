wirecall_add_test(objects_test SOURCES command_test.cpp objects_test.cpp LINK test_simulation wirecall::wirecall)
wirecall_generate(objects_test IDL ${PROJECT_SOURCE_DIR}/examples/robot/robot.idl ${PROJECT_SOURCE_DIR}/examples/bakery/bakery.idl
                  shop.idl)
foreach(program IN ITEMS wirecall-command wirecall-shapes basic_robot_client basic_robot_server cyclone_implied_peer
                         cyclone_peer cyclone_ros2_peer fastdds_ros2_peer)
  string(MAKE_C_IDENTIFIER ${program} macro)
  string(TOUPPER ${macro} macro)
  add_dependencies(objects_test ${program})
  target_compile_definitions(objects_test PRIVATE ${macro}="$<TARGET_FILE:${program}>")
endforeach()
target_compile_definitions(objects_test PRIVATE PROJECT_FOLDER="${PROJECT_SOURCE_DIR}")

if(NOT CMAKE_CXX_FLAGS MATCHES sanitize)
  add_test(NAME CompileError.RAW_POINTER
           COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 -fsyntax-only -I${PROJECT_SOURCE_DIR}/cdr/include -I${PROJECT_SOURCE_DIR}/xtypes/include
                   -I${PROJECT_SOURCE_DIR}/dds/include -I${PROJECT_SOURCE_DIR}/objects/include ${CMAKE_CURRENT_SOURCE_DIR}/raw_pointer.cpp)
  set_tests_properties(CompileError.RAW_POINTER PROPERTIES PASS_REGULAR_EXPRESSION "a raw pointer cannot be an argument or a result")
endif()
