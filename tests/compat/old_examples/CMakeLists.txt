# The examples of the release that is unpacked in RELEASE_DIR, built as a user of RELEASE_VERSION would build them
# after installing today's wirecall. CONFINE is the path of support/confine.
cmake_minimum_required(VERSION 3.25)
project(old_examples CXX)

find_package(wirecall ${RELEASE_VERSION} REQUIRED)
add_compile_options(-Wall -Wextra -Werror)
set(WIRECALL_DYNAMIC_TYPES ON)
set(WIRECALL_TYPE_DISCOVERY ON)
add_subdirectory(${RELEASE_DIR}/examples examples)

# The release's own tests say what each example must print. They are given what they expect of their project, and
# their programs that are not examples are never built.
enable_testing()
set(PROJECT_SOURCE_DIR ${RELEASE_DIR})
set(WIRECALL_BUILD_EXAMPLES ON)
add_executable(confine IMPORTED)
set_target_properties(confine PROPERTIES IMPORTED_LOCATION ${CONFINE})
function(wirecall_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 test "" "PREFIX" "SOURCES;LINK;PROPERTIES")
  add_executable(${name} EXCLUDE_FROM_ALL ${test_SOURCES})
endfunction()
add_subdirectory(${RELEASE_DIR}/tests/project tests)
