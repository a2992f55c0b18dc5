wirecall_add_test(rtps_test SOURCES congestion_control_test.cpp message_test.cpp reader_test.cpp writer_test.cpp
                  LINK wirecall::rtps)
wirecall_add_test(delivery_test SOURCES delivery_test.cpp LINK test_simulation)
