find_program(XMLLINT xmllint REQUIRED)
# ROS 2's own parser and its test messages. Only the system's Python sees Debian's modules.
find_program(SYSTEM_PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH REQUIRED)
find_path(ROS_TEST_FILES msg/Defaults.msg PATH_SUFFIXES share/test_interface_files REQUIRED)

add_library(random_types STATIC random.cpp)
target_link_libraries(random_types PUBLIC wirecall::dynamic)

# So that random types are compiled too.
add_executable(print_random_types print_random_types.cpp)
target_link_libraries(print_random_types PRIVATE random_types)
add_custom_command(OUTPUT chance.idl COMMAND print_random_types > chance.idl DEPENDS print_random_types)

wirecall_add_test(xtypes_test LINK random_types test_simulation wirecall_generator SOURCES
  assignability_test.cpp
  current_cyclone_test.cpp
  data_test.cpp
  filter_expression_test.cpp
  forms_test.cpp
  hostile_test.cpp
  instances_test.cpp
  marks_test.cpp
  matching_test.cpp
  property_test.cpp
  ros_test.cpp)
wirecall_generate(xtypes_test IDL ${CMAKE_CURRENT_BINARY_DIR}/chance.idl ../idl/files/everything.idl land.idl
                                  ../idl/files/marked.idl ${PROJECT_SOURCE_DIR}/examples/robot/robot.idl)
target_compile_definitions(xtypes_test PRIVATE TESTS_FOLDER="${PROJECT_SOURCE_DIR}/tests" XMLLINT="${XMLLINT}"
                                               SYSTEM_PYTHON="${SYSTEM_PYTHON}" ROS_TEST_FILES="${ROS_TEST_FILES}"
                                               RANDOM_IDL="${CMAKE_CURRENT_BINARY_DIR}/chance.idl"
                                               WIRECALL_IDL="$<TARGET_FILE:wirecall-idl>")
