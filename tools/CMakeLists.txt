find_package(CLI11 REQUIRED)

add_library(wirecall_generator STATIC
  wirecall-idl/compatibility.cpp
  wirecall-idl/cpp_clashes.cpp
  wirecall-idl/cpp_interfaces.cpp
  wirecall-idl/cpp_names.cpp
  wirecall-idl/cpp_types.cpp
  wirecall-idl/idl_output.cpp)
target_include_directories(wirecall_generator PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(wirecall_generator PUBLIC wirecall::idl)

add_executable(wirecall-idl wirecall-idl/main.cpp)
add_executable(wirecall::wirecall-idl ALIAS wirecall-idl)
target_link_libraries(wirecall-idl PRIVATE wirecall_generator CLI11::CLI11)
target_compile_definitions(wirecall-idl PRIVATE WIRECALL_VERSION="${PROJECT_VERSION}")
set_target_properties(wirecall-idl PROPERTIES INSTALL_RPATH $ORIGIN/../${CMAKE_INSTALL_LIBDIR})
install(TARGETS wirecall-idl EXPORT wirecall-targets)
