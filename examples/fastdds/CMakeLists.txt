add_executable(fastdds_calculator calculator.cpp)
wirecall_generate(fastdds_calculator IDL calculator.idl MAPPING fastdds)
target_link_libraries(fastdds_calculator PRIVATE wirecall::wirecall)
