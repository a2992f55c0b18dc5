wirecall_add_test(dds_test SOURCES settings_test.cpp topic_test.cpp LINK test_simulation)
