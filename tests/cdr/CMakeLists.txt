wirecall_add_test(
  cdr_test
  SOURCES bad_input_test.cpp bytes_test.cpp description_test.cpp evolution_test.cpp holders_test.cpp
          key_test.cpp manual_test.cpp property_test.cpp wire_test.cpp
  LINK wirecall::cdr rapidcheck)

# Without a mistake turned on, the file must compile, also with a warning that users have on and we do not.
add_library(cdr_mistakes OBJECT mistakes.cpp)
target_link_libraries(cdr_mistakes PRIVATE wirecall::cdr)
target_compile_options(cdr_mistakes PRIVATE -Wmissing-field-initializers)

function(expect_compile_error mistake message)
  add_test(NAME CompileError.${mistake}
           COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 -fsyntax-only -D${mistake}
                   -I${PROJECT_SOURCE_DIR}/cdr/include ${CMAKE_CURRENT_SOURCE_DIR}/mistakes.cpp)
  set_tests_properties(CompileError.${mistake} PROPERTIES PASS_REGULAR_EXPRESSION "${message}")
endfunction()

expect_compile_error(NO_DESCRIPTION "describe\\(Type<T>{}\\)")
expect_compile_error(UNSUPPORTED_MEMBER "this type cannot go on the wire")
expect_compile_error(UNDESCRIBED_ENUM "this enum has no description")
expect_compile_error(REPEATED_ID "member ids must differ")
expect_compile_error(NEEDLESS_BOUND "more bounds than its type has")
expect_compile_error(OPTIONAL_KEY "a key cannot be optional")
expect_compile_error(REPEATED_LABEL "have the same label")
