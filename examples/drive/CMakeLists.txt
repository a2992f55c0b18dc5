add_executable(drive drive.cpp)
target_link_libraries(drive PRIVATE wirecall::wirecall)
