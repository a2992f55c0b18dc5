find_package(CLI11 REQUIRED)

add_library(wirecall_generator STATIC
  wirecall-idl/compatibility.cpp
  wirecall-idl/cpp_clashes.cpp
  wirecall-idl/cpp_descriptions.cpp
  wirecall-idl/cpp_files.cpp
  wirecall-idl/cpp_interfaces.cpp
  wirecall-idl/cpp_names.cpp
  wirecall-idl/cpp_progress.cpp
  wirecall-idl/cpp_ros.cpp
  wirecall-idl/cpp_system_names.cpp
  wirecall-idl/cpp_types.cpp
  wirecall-idl/idl_output.cpp
  wirecall-idl/outputs.cpp)
target_include_directories(wirecall_generator PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(wirecall_generator PUBLIC wirecall::idl)

add_executable(wirecall-idl wirecall-idl/main.cpp)
add_executable(wirecall::wirecall-idl ALIAS wirecall-idl)
target_link_libraries(wirecall-idl PRIVATE wirecall_generator CLI11::CLI11)
target_compile_definitions(wirecall-idl PRIVATE WIRECALL_VERSION="${PROJECT_VERSION}")
set_target_properties(wirecall-idl PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin INSTALL_RPATH $ORIGIN/../${CMAKE_INSTALL_LIBDIR})
install(TARGETS wirecall-idl EXPORT wirecall-targets)

install(FILES wireshark/ddsrpc.lua DESTINATION ${CMAKE_INSTALL_DATADIR}/wirecall)

if(NOT PROJECT_IS_TOP_LEVEL OR NOT WIRECALL_DYNAMIC_TYPES)
  return()
endif()

find_package(nlohmann_json REQUIRED)
add_executable(wirecall-command
  wirecall/call.cpp
  wirecall/describe.cpp
  wirecall/echo.cpp
  wirecall/interface.cpp
  wirecall/list.cpp
  wirecall/main.cpp
  wirecall/ping.cpp
  wirecall/session.cpp
  wirecall/target.cpp
  wirecall/topic_ends.cpp
  wirecall/why.cpp)
set_target_properties(wirecall-command PROPERTIES OUTPUT_NAME wirecall RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
target_link_libraries(wirecall-command PRIVATE wirecall::wirecall wirecall::idl nlohmann_json::nlohmann_json CLI11::CLI11)
target_compile_definitions(wirecall-command PRIVATE WIRECALL_VERSION="${PROJECT_VERSION}")
install(FILES wirecall/completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME wirecall)

set_target_properties(wirecall-command PROPERTIES INSTALL_RPATH $ORIGIN/../${CMAKE_INSTALL_LIBDIR})
install(TARGETS wirecall-command)

# Its type is generated, which a cross build can do only if it is given a compiler.
if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR AND NOT WIRECALL_IDL_EXECUTABLE)
  return()
endif()
add_executable(wirecall-shapes wirecall-shapes/main.cpp)
wirecall_generate(wirecall-shapes IDL wirecall-shapes/shape.idl HEADER_ONLY)
set_target_properties(wirecall-shapes PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin
                                                 INSTALL_RPATH $ORIGIN/../${CMAKE_INSTALL_LIBDIR})
target_link_libraries(wirecall-shapes PRIVATE wirecall::dds fmt::fmt CLI11::CLI11)
install(TARGETS wirecall-shapes)
