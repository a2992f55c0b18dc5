cmake_minimum_required(VERSION 3.25)
project(calculator CXX)

find_package(wirecall REQUIRED)

add_executable(calculator_replier replier.cpp)
target_link_libraries(calculator_replier PRIVATE wirecall::wirecall)

add_executable(calculator_requester requester.cpp)
target_link_libraries(calculator_requester PRIVATE wirecall::wirecall)
