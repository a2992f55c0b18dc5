# Where the tests share the host's loopback, two at once would take each other's ports.
wirecall_add_test(transport_test SOURCES batch_test.cpp sim_network_test.cpp udp_test.cpp LINK wirecall::sim
                  PROPERTIES RESOURCE_LOCK transport_ports)
target_include_directories(transport_test PRIVATE ${PROJECT_SOURCE_DIR}/transport/src)
