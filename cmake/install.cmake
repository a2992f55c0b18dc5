include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/wirecall)

install(TARGETS wirecall EXPORT wirecall-targets)
install(EXPORT wirecall-targets NAMESPACE wirecall:: DESTINATION ${package_folder})

# A program written against one release works with every later one.
write_basic_package_version_file(wirecall-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/wirecall-config.cmake ${PROJECT_BINARY_DIR}/wirecall-config-version.cmake
        DESTINATION ${package_folder})
