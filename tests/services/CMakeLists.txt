# The same tests in each mapping.
foreach(mapping IN ITEMS enhanced basic)
  set(test ${mapping}_services_test)
  wirecall_add_test(${test} SOURCES calls_test.cpp evolution_test.cpp LINK test_simulation PREFIX ${mapping}.)
  wirecall_generate(${test} IDL idl/calculator.idl idl/versions.idl MAPPING ${mapping} DEFINES MAPPING_${mapping})
  target_compile_definitions(${test} PRIVATE MAPPING_${mapping})
endforeach()
