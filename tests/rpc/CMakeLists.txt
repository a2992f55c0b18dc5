wirecall_add_test(rpc_test
  SOURCES call_test.cpp failure_test.cpp lifecycle_test.cpp namesakes_test.cpp service_test.cpp threads_test.cpp
  LINK test_simulation)
