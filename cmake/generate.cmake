# wirecall_generate(<target> IDL <file>... [MAPPING enhanced|basic|fastdds|ros2] [INCLUDE_DIRS <folder>...]
#                   [DEFINES <name[=text]>...] [DEFAULT_EXTENSIBILITY final|appendable|mutable] [HEADER_ONLY])
#
# Compiles each IDL file to a header that <target>, and whatever links it, can include. What is slow to compile
# goes to a source file of <target>, unless HEADER_ONLY is given or <target> compiles no sources.
# The files that these include get headers too, which are used only where no other header has that name.
# When cross-compiling, set WIRECALL_IDL_EXECUTABLE to a wirecall-idl that runs on the build machine.
function(wirecall_generate target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "HEADER_ONLY" "MAPPING;DEFAULT_EXTENSIBILITY" "IDL;INCLUDE_DIRS;DEFINES")
  set(keywords "the keywords are IDL, MAPPING, INCLUDE_DIRS, DEFINES, DEFAULT_EXTENSIBILITY and HEADER_ONLY")
  if(DEFINED arg_UNPARSED_ARGUMENTS OR NOT DEFINED arg_IDL)
    message(FATAL_ERROR "wirecall_generate(${ARGV}): write the target, then IDL and the files; ${keywords}")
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
  set(source_option "")
  get_target_property(kind ${target} TYPE)
  if(kind MATCHES "^(INTERFACE_LIBRARY|UTILITY)$")
    set(arg_HEADER_ONLY ON)
  elseif(NOT arg_HEADER_ONLY)
    set(source_option --source)
  endif()
  set(include_dirs "")
  foreach(dir IN LISTS arg_INCLUDE_DIRS)
    cmake_path(ABSOLUTE_PATH dir NORMALIZE)
    list(APPEND include_dirs ${dir})
    list(APPEND options -I ${dir})
  endforeach()

  set(files "")
  foreach(file IN LISTS arg_IDL)
    # The compiler's rule: a file keeps its path from the first include directory that has it, and one of ROS 2
    # from its package on.
    cmake_path(ABSOLUTE_PATH file NORMALIZE)
    list(APPEND files ${file})
    cmake_path(GET file FILENAME header)
    if(NOT header MATCHES "[.]" AND NOT EXISTS ${file})
      message(FATAL_ERROR "wirecall_generate: '${header}' is no file; ${keywords}")
    endif()
    set(roots ${include_dirs})
    if(header MATCHES "[.]([Mm][Ss][Gg]|[Ss][Rr][Vv]|[Aa][Cc][Tt][Ii][Oo][Nn])$")
      cmake_path(SET roots NORMALIZE ${file}/../../..)
    endif()
    foreach(dir IN LISTS roots)
      cmake_path(IS_PREFIX dir ${file} is_below)
      if(is_below)
        cmake_path(RELATIVE_PATH file BASE_DIRECTORY ${dir} OUTPUT_VARIABLE header)
        break()
      endif()
    endforeach()
    cmake_path(REPLACE_EXTENSION header LAST_ONLY .hpp)

    get_target_property(headers ${target} WIRECALL_HEADERS)
    if(header IN_LIST headers)
      message(FATAL_ERROR "wirecall_generate: ${file} and an earlier file would both be compiled to ${header}; "
                          "list each file once, and name a folder above both in INCLUDE_DIRS")
    endif()
    set_property(TARGET ${target} APPEND PROPERTY WIRECALL_HEADERS ${header})

    set(outputs ${folder}/${header})
    if(NOT arg_HEADER_ONLY)
      cmake_path(REPLACE_EXTENSION outputs LAST_ONLY .cpp OUTPUT_VARIABLE source)
      list(APPEND outputs ${source})
      # Two files may define the same names. And whatever links a shared library needs these functions from it.
      set_source_files_properties(${source} TARGET_DIRECTORY ${target} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
        COMPILE_OPTIONS $<$<STREQUAL:${kind},SHARED_LIBRARY>:-fvisibility=default>)
    endif()
    add_custom_command(OUTPUT ${outputs}
                       COMMAND ${compiler} ${options} ${source_option} -o ${folder} --depfile ${folder}/${header}.d ${file}
                       DEPENDS ${file} ${compiler} DEPFILE ${folder}/${header}.d VERBATIM)
    target_sources(${target} PRIVATE ${outputs})
  endforeach()

  # Only the compiler can tell which files are included, so a stamp stands for their headers.
  set(stamp ${folder}/${header}.included)
  add_custom_command(OUTPUT ${stamp}
                     COMMAND ${compiler} ${options} -o ${folder}/included --depfile ${stamp}.d --included-by ${files}
                     COMMAND ${CMAKE_COMMAND} -E touch ${stamp}
                     DEPENDS ${files} ${compiler} DEPFILE ${stamp}.d VERBATIM)
  target_sources(${target} PRIVATE ${stamp})

  set(scope PUBLIC)
  if(kind STREQUAL INTERFACE_LIBRARY)
    set(scope INTERFACE)
  endif()
  target_include_directories(${target} ${scope} $<BUILD_INTERFACE:${folder}>)
  target_compile_options(${target} ${scope} $<BUILD_INTERFACE:$<$<COMPILE_LANGUAGE:CXX>:-idirafter${folder}/included>>)
endfunction()
