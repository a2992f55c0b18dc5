add_library(fuzz_targets STATIC cdr_payloads.cpp datagrams.cpp discovery_data.cpp idl_text.cpp qos_xml.cpp types.cpp)
wirecall_generate(fuzz_targets IDL ../idl/files/everything.idl)
target_link_libraries(fuzz_targets PUBLIC enhanced_desk wirecall_generator wirecall::profiles random_types wirecall::type_discovery)
target_compile_definitions(fuzz_targets PRIVATE TESTS_FOLDER="${PROJECT_SOURCE_DIR}/tests")

wirecall_add_test(fuzz_test SOURCES fuzz_test.cpp LINK fuzz_targets)

# Without libFuzzer it is only compiled.
if(CMAKE_CXX_FLAGS MATCHES sanitize=fuzzer)
  add_executable(fuzzer fuzzer.cpp)
  target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
else()
  add_library(fuzzer OBJECT fuzzer.cpp)
endif()
target_link_libraries(fuzzer PRIVATE fuzz_targets)
