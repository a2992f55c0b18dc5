# wirecall_add_large_test(<name> <mapping> <optimisation> <source>...)
function(wirecall_add_large_test name mapping optimisation)
  wirecall_add_test(${name} SOURCES ${ARGN} LINK wirecall::wirecall PREFIX ${mapping}.)
  wirecall_generate(${name} IDL camera.idl MAPPING ${mapping})
  # See small_stack.hpp.
  target_compile_options(${name} PRIVATE ${optimisation} -fstack-clash-protection)
endfunction()

# Unoptimised code has every temporary on the stack, and optimised code has those of what was inlined. The latter
# is slow to compile under a sanitizer.
wirecall_add_large_test(enhanced_large_test enhanced -O0 calls_test.cpp services_test.cpp values_test.cpp)
if(NOT CMAKE_CXX_FLAGS MATCHES sanitize)
  wirecall_add_large_test(basic_large_test basic -O2 services_test.cpp)
endif()

# A sanitizer has a malloc of its own.
if(NOT CMAKE_CXX_FLAGS MATCHES sanitize)
  wirecall_add_test(large_allocation_test SOURCES ../services/allocation_test.cpp LINK wirecall::rpc PREFIX large.
                    PROPERTIES RUN_SERIAL ON)
  wirecall_generate(large_allocation_test IDL calculator.idl)

  # clang-tidy sees the sources of these two in other targets.
  set_target_properties(basic_large_test large_allocation_test PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
endif()
