include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/wirecall)

install(TARGETS wirecall EXPORT wirecall-targets)
install(EXPORT wirecall-targets NAMESPACE wirecall:: DESTINATION ${package_folder})

# A program written against one release works with every later one.
write_basic_package_version_file(wirecall-config-version.cmake COMPATIBILITY AnyNewerVersion)
configure_file(cmake/wirecall-config.cmake.in wirecall-config.cmake @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/wirecall-config.cmake cmake/generate.cmake ${PROJECT_BINARY_DIR}/wirecall-config-version.cmake
        DESTINATION ${package_folder})

# Its paths start from its own place, so that the installation can be moved.
file(RELATIVE_PATH pc_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
if(WIRECALL_QOS_PROFILES)
  set(pc_profiles_requirement pugixml)
  set(pc_profiles_library -lwirecall_profiles)
endif()
if(WIRECALL_SMALL_NODE)
  set(pc_definitions -DWIRECALL_SMALL_NODE)
endif()
configure_file(cmake/wirecall.pc.in wirecall.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/wirecall.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  install(FILES README.md TYPE DOC)
  install(DIRECTORY docs examples TYPE DOC)
  set(CPACK_GENERATOR DEB TGZ)
  set(CPACK_PACKAGE_CONTACT "The wirecall project")
  set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION libdevel)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libfmt-dev, libspdlog-dev, libssl-dev")
  if(WIRECALL_QOS_PROFILES)
    string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", libpugixml-dev")
  endif()
  include(CPack)
endif()
