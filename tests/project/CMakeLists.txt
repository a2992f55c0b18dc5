wirecall_add_test(manual_test SOURCES manual_test.cpp snippets_test.cpp LINK wirecall::wirecall)
target_compile_definitions(manual_test PRIVATE PROJECT_FOLDER="${PROJECT_SOURCE_DIR}")

if(WIRECALL_BUILD_EXAMPLES)
  add_test(NAME Demo.PrintsTheReplies COMMAND confine ${PROJECT_SOURCE_DIR}/examples/calculator/demo.sh
                                              $<TARGET_FILE_DIR:calculator_replier>)
  set_tests_properties(Demo.PrintsTheReplies PROPERTIES RESOURCE_LOCK calculator
                       PASS_REGULAR_EXPRESSION "^1 \\+ 2 = 3\n20 \\+ 22 = 42\n0.5 \\+ 0.25 = 0.75\n$")
endif()

if(WIRECALL_BUILD_BENCH)
  add_test(NAME Bench.PrintsARatio COMMAND latency --rounds 2 --calls 50)
  set_tests_properties(Bench.PrintsARatio PROPERTIES PASS_REGULAR_EXPRESSION "wirecall / UDP echo: [0-9]"
                       SKIP_REGULAR_EXPRESSION "two cores are needed")
endif()

add_test(NAME Install.AnotherProjectBuildsAndCalls
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install_test.sh ${CMAKE_COMMAND} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR}
                 $<TARGET_FILE:confine> "-DCMAKE_CXX_FLAGS=${CMAKE_CXX_FLAGS}" -G ${CMAKE_GENERATOR})
set_tests_properties(Install.AnotherProjectBuildsAndCalls PROPERTIES RESOURCE_LOCK calculator)
