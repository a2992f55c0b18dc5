include(CMakeFindDependencyMacro)

find_dependency(Threads)
find_dependency(OpenSSL COMPONENTS Crypto)
find_dependency(fmt)
find_dependency(spdlog)

include(${CMAKE_CURRENT_LIST_DIR}/wirecall-targets.cmake)
