wirecall_add_test(discovery_test SOURCES data_test.cpp discovery_test.cpp LINK test_simulation)
