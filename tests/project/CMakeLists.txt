wirecall_add_test(manual_test SOURCES manual_test.cpp snippets_test.cpp LINK wirecall::wirecall)
target_compile_options(manual_test PRIVATE -Wmissing-field-initializers)  # as in a project that has -Wextra
target_compile_definitions(manual_test PRIVATE PROJECT_FOLDER="${PROJECT_SOURCE_DIR}")

add_test(NAME Package.IsAcceptedForEveryEarlierVersion
         COMMAND ${CMAKE_COMMAND} -DVERSION_FILE=${PROJECT_BINARY_DIR}/wirecall-config-version.cmake
                 -DRELEASES=${PROJECT_SOURCE_DIR}/tests/compat/releases.txt -P ${CMAKE_CURRENT_SOURCE_DIR}/version_test.cmake)

if(WIRECALL_BUILD_EXAMPLES)
  # add_example_test(<name> <output> <command>...)
  function(add_example_test name output)
    add_test(NAME Example.${name} COMMAND confine ${ARGN})
    set_tests_properties(Example.${name} PROPERTIES PASS_REGULAR_EXPRESSION "^${output}$")
  endfunction()
  set(pair ${PROJECT_SOURCE_DIR}/examples/run_pair.sh)
  add_example_test(Calculator "1 . 2 = 3\n20 . 22 = 42\n0.5 . 0.25 = 0.75\n"
                   ${pair} $<TARGET_FILE:calculator_replier> $<TARGET_FILE:calculator_requester>)
  add_example_test(Robot "result: 3\nout parameter: running\nasync result: 3\nexception: robot::TooFast\n"
                   ${pair} $<TARGET_FILE:robot_server> $<TARGET_FILE:robot_client>)
  string(CONCAT calls "in turn: 400\nall: 180 220\ndeadline: may have run\ncancelled\nlater: wheat bread, rye bread\n"
                      "after a drain: 220\nfeed: 220\nfeed: 230\nfeed: 240\n")
  add_example_test(BakeryCalls ${calls} $<TARGET_FILE:bakery_calls>)
  add_example_test(BakeryLoop "rye bread\n240\n" $<TARGET_FILE:bakery_loop>)
  string(CONCAT land [[.*: {"x": 5, "y": 42, "kind": "FOOT"}.*: {"y": 42, "z": 0, "x": 5}.*: {"x": 1, "y": 2}.*: {"x": 1, "y": 2}]]
                     ".*Worldview2.z: the writer has 'kind' under its id, 2.*")
  add_example_test(Land ${land} $<TARGET_FILE:land>)
  add_example_test(Drive "/robot/left goes at 2\n" $<TARGET_FILE:drive>)
  add_example_test(Fibonacci "so far: 1\nso far: 2\nso far: 3\nresult: 3\n"
                   sh -c [[timeout 60 "$0" serve & "$0" 4 && kill $!]] $<TARGET_FILE:fibonacci>)
  add_example_test(Chatter "Hello [0-9]+\n"
                   sh -c [[timeout 60 "$0" talk & "$0" listen | head -n 1 && kill $!]] $<TARGET_FILE:chatter>)
  set_tests_properties(Example.Land Example.Drive Example.Fibonacci Example.Chatter PROPERTIES RUN_SERIAL ON)
endif()

if(WIRECALL_BUILD_BENCH)
  add_test(NAME Bench.RunsEveryStack COMMAND compare --runs 1 --milliseconds 10)
  set_tests_properties(Bench.RunsEveryStack PROPERTIES PASS_REGULAR_EXPRESSION "resident memory, MB . wirecall.*results.json"
                       SKIP_REGULAR_EXPRESSION "two cores are needed" RUN_SERIAL ON)
  add_test(NAME Bench.MeasuresASlowLink COMMAND ${PROJECT_SOURCE_DIR}/bench/links/smoke_test.sh $<TARGET_FILE:compare_links>)
  set_tests_properties(Bench.MeasuresASlowLink PROPERTIES SKIP_RETURN_CODE 77 RUN_SERIAL ON)
  add_test(NAME Bench.RunsTheMicroBenchmarks COMMAND micro --benchmark_min_time=0.001)
  set_tests_properties(Bench.RunsTheMicroBenchmarks PROPERTIES FAIL_REGULAR_EXPRESSION "ERROR")
endif()

# These are about the build, which a sanitizer has nothing to say on.
if(NOT CMAKE_CXX_FLAGS MATCHES sanitize)
  foreach(how IN ITEMS package fetch)
    add_test(NAME AnotherProject.By_${how} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/consumer_test.sh ${how} ${PROJECT_SOURCE_DIR}
                                                   ${PROJECT_BINARY_DIR})
    set_tests_properties(AnotherProject.By_${how} PROPERTIES RUN_SERIAL ON TIMEOUT 900)
  endforeach()
endif()
