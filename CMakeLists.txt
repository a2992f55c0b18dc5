cmake_minimum_required(VERSION 3.25)
project(wirecall VERSION 0.1.0 LANGUAGES CXX DESCRIPTION "OMG DDS-RPC middleware with its own RTPS stack")

option(WIRECALL_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(WIRECALL_BUILD_BENCH "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(WIRECALL_BUILD_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/library.cmake)

find_package(Threads REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(fmt REQUIRED)
find_package(spdlog REQUIRED)

# Each layer may use only those before it.
add_subdirectory(cdr)
add_subdirectory(rtps)
add_subdirectory(discovery)
add_subdirectory(transport)
add_subdirectory(dds)
add_subdirectory(rpc)

add_library(wirecall INTERFACE)
add_library(wirecall::wirecall ALIAS wirecall)
target_link_libraries(wirecall INTERFACE wirecall::rpc)
include(cmake/install.cmake)

if(WIRECALL_BUILD_TESTS OR WIRECALL_BUILD_BENCH OR WIRECALL_BUILD_EXAMPLES)
  add_subdirectory(support)
endif()
if(WIRECALL_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(WIRECALL_BUILD_BENCH)
  add_subdirectory(bench)
endif()
if(WIRECALL_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
