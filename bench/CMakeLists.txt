# The programs find each other by lying in one folder.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
add_subdirectory(echo)

find_package(benchmark REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fastcdr REQUIRED)
find_package(nlohmann_json REQUIRED)

add_executable(crowd crowd.cpp)
wirecall_generate(crowd IDL echo/echo.idl)
target_link_libraries(crowd PRIVATE wirecall::wirecall)

add_library(bench_results STATIC markdown.cpp results.cpp)
target_link_libraries(bench_results PUBLIC fmt::fmt nlohmann_json::nlohmann_json)

add_executable(compare compare.cpp plot.cpp stack.cpp tables.cpp)
target_link_libraries(compare PRIVATE bench_results wirecall_support CLI11::CLI11)
add_dependencies(compare crowd echo_cyclone echo_fastdds echo_grpc echo_udp echo_wirecall_basic echo_wirecall_enhanced)

add_subdirectory(topic)
add_subdirectory(links)

add_executable(micro micro.cpp)
target_link_libraries(micro PRIVATE wirecall::rtps fastcdr benchmark::benchmark_main)
