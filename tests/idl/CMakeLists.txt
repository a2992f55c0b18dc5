wirecall_add_test(idl_test SOURCES compiler_test.cpp generated_test.cpp habits_test.cpp
                  LINK wirecall_generator wirecall::wirecall)
wirecall_generate(idl_test IDL files/awkward.idl files/everything.idl files/left/msg/Point.idl files/right/msg/Point.idl
                               files/right/msg/Route.idl INCLUDE_DIRS files)
target_compile_definitions(idl_test PRIVATE WIRECALL_IDL="$<TARGET_FILE:wirecall-idl>"
                                            IDL_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}/files")
