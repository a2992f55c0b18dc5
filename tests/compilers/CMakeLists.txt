# These are about the compilers, which a sanitizer has nothing to say on.
if(CMAKE_CXX_FLAGS MATCHES sanitize)
  return()
endif()

wirecall_add_test(compilers_test SOURCES program.cpp LINK wirecall::wirecall)
wirecall_generate(compilers_test IDL recursive.idl ${PROJECT_SOURCE_DIR}/examples/ros2/example_interfaces/srv/AddTwoInts.srv)
# clang-tidy takes minutes on the codecs of recursive types.
set_target_properties(compilers_test PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

# add_compiler_checks(<compiler> <check>...)
function(add_compiler_checks compiler)
  foreach(check IN LISTS ARGN)
    add_test(NAME Compiler.${compiler}.${check}
             COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check.sh ${compiler} ${check} ${PROJECT_SOURCE_DIR} $<TARGET_FILE:wirecall-idl>
                     ${wirecall_warnings} -Wno-sign-conversion)
  endforeach()
endfunction()

# All three use the same standard library, so the quickest alone looks for missing includes. g++ builds the program above.
add_compiler_checks(g++-12 preloaded generated)
add_compiler_checks(g++ macros)
add_compiler_checks(clang++-14 headers generated program)
add_compiler_checks(clang++-19 preloaded generated program)
