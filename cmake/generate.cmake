# wirecall_generate(<target> IDL <file>... [MAPPING enhanced|basic|fastdds|ros2] [INCLUDE_DIRS <folder>...]
#                   [DEFINES <name[=text]>...] [DEFAULT_EXTENSIBILITY final|appendable|mutable])
#
# Compiles each IDL file to a header that <target>, and whatever links it, can include.
# When cross-compiling, set WIRECALL_IDL_EXECUTABLE to a wirecall-idl that runs on the build machine.
function(wirecall_generate target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "MAPPING;DEFAULT_EXTENSIBILITY" "IDL;INCLUDE_DIRS;DEFINES")
  if(DEFINED arg_UNPARSED_ARGUMENTS OR NOT DEFINED arg_IDL)
    message(FATAL_ERROR "wirecall_generate(${ARGV}): write the target, then IDL and the files; the other keywords "
                        "are MAPPING, INCLUDE_DIRS, DEFINES and DEFAULT_EXTENSIBILITY")
  endif()

  set(compiler wirecall::wirecall-idl)
  if(WIRECALL_IDL_EXECUTABLE)
    find_program(host_compiler ${WIRECALL_IDL_EXECUTABLE} NO_CACHE NO_CMAKE_FIND_ROOT_PATH)
    if(NOT host_compiler)
      message(FATAL_ERROR "WIRECALL_IDL_EXECUTABLE: there is no program '${WIRECALL_IDL_EXECUTABLE}'; give its whole path")
    endif()
    set(compiler ${host_compiler})
  elseif(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
    message(FATAL_ERROR "wirecall_generate: set WIRECALL_IDL_EXECUTABLE to a wirecall-idl built for this machine")
  endif()

  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${target}_idl)
  set(options ${arg_DEFINES})
  list(TRANSFORM options PREPEND -D)
  if(DEFINED arg_MAPPING)
    list(APPEND options --mapping ${arg_MAPPING})
  endif()
  if(DEFINED arg_DEFAULT_EXTENSIBILITY)
    list(APPEND options --default-extensibility ${arg_DEFAULT_EXTENSIBILITY})
  endif()
  set(include_dirs "")
  foreach(dir IN LISTS arg_INCLUDE_DIRS)
    cmake_path(ABSOLUTE_PATH dir NORMALIZE)
    list(APPEND include_dirs ${dir})
    list(APPEND options -I ${dir})
  endforeach()

  foreach(file IN LISTS arg_IDL)
    # The same rule as the compiler's: below the first include directory that has it, a file keeps its path.
    cmake_path(ABSOLUTE_PATH file NORMALIZE)
    cmake_path(GET file FILENAME header)
    foreach(dir IN LISTS include_dirs)
      cmake_path(IS_PREFIX dir ${file} is_below)
      if(is_below)
        cmake_path(RELATIVE_PATH file BASE_DIRECTORY ${dir} OUTPUT_VARIABLE header)
        break()
      endif()
    endforeach()
    cmake_path(REPLACE_EXTENSION header LAST_ONLY .hpp)

    add_custom_command(OUTPUT ${folder}/${header}
                       COMMAND ${compiler} ${options} -o ${folder} --depfile ${folder}/${header}.d ${file}
                       DEPENDS ${file} ${compiler} DEPFILE ${folder}/${header}.d VERBATIM)
    target_sources(${target} PRIVATE ${folder}/${header})
  endforeach()

  get_target_property(kind ${target} TYPE)
  if(kind STREQUAL INTERFACE_LIBRARY)
    target_include_directories(${target} INTERFACE $<BUILD_INTERFACE:${folder}>)
  else()
    target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${folder}>)
  endif()
endfunction()
