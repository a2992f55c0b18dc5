wirecall_add_test(sim_test SOURCES bad_network_test.cpp call_traffic_test.cpp LINK test_simulation)
wirecall_add_test(state_test SOURCES state_test.cpp LINK enhanced_desk)

wirecall_add_test(links_test SOURCES links_test.cpp LINK test_simulation)
