add_executable(add_two_ints add_two_ints.cpp)
wirecall_generate(add_two_ints IDL example_interfaces/srv/AddTwoInts.srv)
target_link_libraries(add_two_ints PRIVATE wirecall::wirecall)
