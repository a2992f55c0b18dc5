foreach(mapping IN ITEMS enhanced basic)
  add_library(${mapping}_desk STATIC desk.cpp)
  wirecall_generate(${mapping}_desk IDL work.idl MAPPING ${mapping})
  target_link_libraries(${mapping}_desk PUBLIC test_simulation)
endforeach()

add_executable(worker_node worker_node.cpp)
target_link_libraries(worker_node PRIVATE enhanced_desk)

wirecall_add_test(faults_test LINK enhanced_desk SOURCES
  asio_test.cpp
  chaos_test.cpp
  counters_test.cpp
  deadline_test.cpp
  feed_test.cpp
  instances_test.cpp
  network_test.cpp
  outage_test.cpp
  payload_test.cpp
  threads_test.cpp)
target_compile_definitions(faults_test PRIVATE WORKER_NODE="$<TARGET_FILE:worker_node>")
target_include_directories(faults_test PRIVATE ${PROJECT_SOURCE_DIR}/rpc/src)
add_dependencies(faults_test worker_node)

# The sanitizers' own locks do not survive fork() in a process that has threads.
if(NOT CMAKE_CXX_FLAGS MATCHES sanitize)
  wirecall_add_test(fork_test SOURCES fork_test.cpp LINK enhanced_desk wirecall::wirecall)
endif()

wirecall_add_test(basic_feed_test SOURCES feed_test.cpp LINK basic_desk PREFIX basic.)
