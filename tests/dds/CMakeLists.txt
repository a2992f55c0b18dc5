wirecall_add_test(dds_test SOURCES policies_test.cpp settings_test.cpp topic_test.cpp LINK test_simulation)
