add_executable(robot_server server.cpp)
wirecall_generate(robot_server IDL robot.idl)
target_link_libraries(robot_server PRIVATE wirecall::wirecall)

add_executable(robot_client client.cpp)
wirecall_generate(robot_client IDL robot.idl)
target_link_libraries(robot_client PRIVATE wirecall::wirecall)
