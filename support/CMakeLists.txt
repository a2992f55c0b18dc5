# What the tests, the demo and the benchmarks share. None of it is installed.
add_library(wirecall_support STATIC confinement.cpp process.cpp test_host.cpp)
target_include_directories(wirecall_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})

add_executable(confine confine.cpp)
target_link_libraries(confine PRIVATE wirecall_support)
