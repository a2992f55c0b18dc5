wirecall_add_test(ros2_test SOURCES actions_test.cpp command_test.cpp parameters_test.cpp topics_test.cpp
                  LINK test_simulation wirecall::wirecall wirecall::idl)
# The messages of the package geo are not listed, so that they must be found.
wirecall_generate(ros2_test IDL share/tour/msg/Sign.msg share/tour/srv/Go.srv share/tour/srv/Plan.srv
                  ${PROJECT_SOURCE_DIR}/examples/ros2/example_interfaces/action/Fibonacci.action)
target_include_directories(ros2_test PRIVATE ${PROJECT_SOURCE_DIR}/ros2/src)
add_dependencies(ros2_test wirecall-command)
target_compile_definitions(ros2_test PRIVATE WIRECALL_COMMAND="$<TARGET_FILE:wirecall-command>"
                                             AMENT_PREFIX="${CMAKE_CURRENT_SOURCE_DIR}")
