find_program(XMLLINT xmllint REQUIRED)

add_library(random_types STATIC random.cpp)
target_link_libraries(random_types PUBLIC wirecall::dynamic)

# So that random types are compiled too.
add_executable(print_random_types print_random_types.cpp)
target_link_libraries(print_random_types PRIVATE random_types)
add_custom_command(OUTPUT chance.idl COMMAND print_random_types > chance.idl DEPENDS print_random_types)

wirecall_add_test(xtypes_test LINK random_types test_simulation wirecall_generator SOURCES
  assignability_test.cpp
  data_test.cpp
  forms_test.cpp
  hostile_test.cpp
  instances_test.cpp
  matching_test.cpp
  property_test.cpp)
wirecall_generate(xtypes_test IDL ${CMAKE_CURRENT_BINARY_DIR}/chance.idl ../idl/files/everything.idl land.idl
                                  ${PROJECT_SOURCE_DIR}/examples/robot/robot.idl)
target_compile_definitions(xtypes_test PRIVATE TESTS_FOLDER="${PROJECT_SOURCE_DIR}/tests" XMLLINT="${XMLLINT}"
                                               RANDOM_IDL="${CMAKE_CURRENT_BINARY_DIR}/chance.idl"
                                               WIRECALL_IDL="$<TARGET_FILE:wirecall-idl>")
