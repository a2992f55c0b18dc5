# The same tests in each mapping.
foreach(mapping IN ITEMS enhanced basic)
  set(test ${mapping}_services_test)
  wirecall_add_test(${test} SOURCES calls_test.cpp evolution_test.cpp many_test.cpp LINK test_simulation PREFIX ${mapping}.)
  wirecall_generate(${test} IDL idl/calculator.idl idl/many.idl MAPPING ${mapping} DEFINES MAPPING_${mapping})
  wirecall_generate(${test} IDL idl/versions.idl MAPPING ${mapping} DEFINES MAPPING_${mapping} HEADER_ONLY)
  target_compile_definitions(${test} PRIVATE MAPPING_${mapping})

  # A sanitizer has a malloc of its own, and an emulator is too slow for acknowledgements to find a ride.
  if(NOT CMAKE_CXX_FLAGS MATCHES sanitize AND NOT CMAKE_CROSSCOMPILING)
    wirecall_add_test(${mapping}_allocation_test SOURCES allocation_test.cpp LINK wirecall::rpc PREFIX ${mapping}.
                      PROPERTIES RUN_SERIAL ON)
    wirecall_generate(${mapping}_allocation_test IDL idl/calculator.idl MAPPING ${mapping} DEFINES MAPPING_${mapping})
  endif()
endforeach()
