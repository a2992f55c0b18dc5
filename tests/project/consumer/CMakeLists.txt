cmake_minimum_required(VERSION 3.25)
project(robot CXX)

if(WIRECALL_URL)
  include(FetchContent)
  FetchContent_Declare(wirecall GIT_REPOSITORY ${WIRECALL_URL} GIT_TAG main)
  FetchContent_MakeAvailable(wirecall)
else()
  find_package(wirecall 0.1 REQUIRED)
endif()

add_executable(robot_server server.cpp)
wirecall_generate(robot_server IDL robot.idl)
target_link_libraries(robot_server PRIVATE wirecall::wirecall)

add_executable(robot_client client.cpp)
wirecall_generate(robot_client IDL robot.idl)
target_link_libraries(robot_client PRIVATE wirecall::wirecall)
