add_executable(add_two_ints add_two_ints.cpp)
wirecall_generate(add_two_ints IDL example_interfaces/srv/AddTwoInts.srv)
target_link_libraries(add_two_ints PRIVATE wirecall::wirecall)

add_executable(chatter chatter.cpp)
wirecall_generate(chatter IDL std_msgs/msg/String.msg)
target_link_libraries(chatter PRIVATE wirecall::wirecall)

add_executable(fibonacci fibonacci.cpp)
wirecall_generate(fibonacci IDL example_interfaces/action/Fibonacci.action)
target_link_libraries(fibonacci PRIVATE wirecall::wirecall)
