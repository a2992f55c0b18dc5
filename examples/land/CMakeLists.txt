add_executable(land land.cpp)
wirecall_generate(land IDL land.idl)
target_link_libraries(land PRIVATE wirecall::wirecall)
