find_package(CLI11 REQUIRED)

add_executable(latency latency.cpp)
target_link_libraries(latency PRIVATE wirecall::wirecall wirecall_support CLI11::CLI11 fmt::fmt)
