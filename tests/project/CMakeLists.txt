wirecall_add_test(manual_test SOURCES manual_test.cpp snippets_test.cpp LINK wirecall::wirecall)
target_compile_definitions(manual_test PRIVATE PROJECT_FOLDER="${PROJECT_SOURCE_DIR}")

if(WIRECALL_BUILD_EXAMPLES)
  function(add_example_test name server client output)
    add_test(NAME Example.${name} COMMAND confine ${PROJECT_SOURCE_DIR}/examples/run_pair.sh $<TARGET_FILE:${server}>
                                          $<TARGET_FILE:${client}>)
    set_tests_properties(Example.${name} PROPERTIES PASS_REGULAR_EXPRESSION "^${output}$")
  endfunction()
  add_example_test(Calculator calculator_replier calculator_requester "1 . 2 = 3\n20 . 22 = 42\n0.5 . 0.25 = 0.75\n")
  add_example_test(Robot robot_server robot_client
                   "result: 3\nout parameter: running\nasync result: 3\nexception: robot::TooFast\n")
endif()

if(WIRECALL_BUILD_BENCH)
  add_test(NAME Bench.PrintsARatio COMMAND latency --rounds 2 --calls 50)
  set_tests_properties(Bench.PrintsARatio PROPERTIES PASS_REGULAR_EXPRESSION "wirecall / UDP echo: [0-9]"
                       SKIP_REGULAR_EXPRESSION "two cores are needed")
endif()

# These are about the build, which a sanitizer has nothing to say on.
if(NOT CMAKE_CXX_FLAGS MATCHES sanitize)
  foreach(how IN ITEMS package fetch)
    add_test(NAME AnotherProject.By_${how} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/consumer_test.sh ${how} ${PROJECT_SOURCE_DIR}
                                                   ${PROJECT_BINARY_DIR})
    set_tests_properties(AnotherProject.By_${how} PROPERTIES RUN_SERIAL ON TIMEOUT 900)
  endforeach()
endif()
