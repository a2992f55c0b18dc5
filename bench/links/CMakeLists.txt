add_executable(fetch_wirecall fetch_wirecall.cpp)
wirecall_generate(fetch_wirecall IDL fetch.idl)
target_link_libraries(fetch_wirecall PRIVATE wirecall::wirecall)

add_executable(compare_links compare_links.cpp interface_cases.cpp network.cpp open_cases.cpp programs.cpp switch_cases.cpp
                             tcp_flow.cpp trial.cpp)
target_link_libraries(compare_links PRIVATE bench_results wirecall_support CLI11::CLI11 Threads::Threads)
add_dependencies(compare_links echo_cyclone echo_fastdds echo_grpc echo_wirecall_enhanced fetch_wirecall topic_cyclone
                 topic_fastdds topic_wirecall)
