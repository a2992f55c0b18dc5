find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

add_library(test_main STATIC common/heap.cpp common/main.cpp)
target_include_directories(test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_main PUBLIC wirecall_support wirecall::cdr GTest::gmock)

add_library(test_simulation STATIC common/simulation.cpp)
target_link_libraries(test_simulation PUBLIC test_main wirecall::rpc wirecall::sim spdlog::spdlog)

# wirecall_add_test(<name> SOURCES ... LINK ... [PREFIX <text before each test's name>] [PROPERTIES ...])
function(wirecall_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 test "" "PREFIX" "SOURCES;LINK;PROPERTIES")
  add_executable(${name} ${test_SOURCES})
  target_link_libraries(${name} PRIVATE ${test_LINK} test_main)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES TEST_PREFIX "${test_PREFIX}"
                       PROPERTIES ${test_PROPERTIES})
endfunction()

set(folders cdr rtps discovery dds rpc services)
if(WIRECALL_SMALL_NODE)
  # The others count on the usual limits.
  set(folders small)
elseif(NOT CMAKE_CROSSCOMPILING)
  list(APPEND folders transport profiles idl xtypes objects ros2 sim faults fuzz interop project)
  list(APPEND folders large compilers)
  if(NOT CMAKE_CXX_FLAGS MATCHES sanitize)
    list(APPEND folders compat)
  endif()
endif()
foreach(folder IN LISTS folders)
  add_subdirectory(${folder})
endforeach()
