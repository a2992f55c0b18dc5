wirecall_add_test(dds_test SOURCES filter_test.cpp liveliness_test.cpp policies_test.cpp settings_test.cpp topic_test.cpp LINK test_simulation)
