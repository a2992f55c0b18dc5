include(${PROJECT_SOURCE_DIR}/cmake/peers.cmake)

add_library(echo_harness STATIC harness.cpp)

add_executable(echo_udp echo_udp.cpp)
foreach(mapping IN ITEMS enhanced basic)
  add_executable(echo_wirecall_${mapping} echo_wirecall.cpp)
  wirecall_generate(echo_wirecall_${mapping} IDL echo.idl MAPPING ${mapping})
  target_link_libraries(echo_wirecall_${mapping} PRIVATE wirecall::wirecall)
endforeach()

add_cyclone_peer(echo_cyclone ${CMAKE_CURRENT_SOURCE_DIR}/blob.idl)
add_fastdds_peer(echo_fastdds ${CMAKE_CURRENT_SOURCE_DIR}/blob.idl)

find_package(PkgConfig REQUIRED)
pkg_check_modules(grpc QUIET IMPORTED_TARGET grpc++ protobuf)
require_for_peers(grpc_FOUND "gRPC" "libgrpc++-dev libprotobuf-dev")
find_program(GRPC_PLUGIN grpc_cpp_plugin)
require_for_peers(GRPC_PLUGIN "gRPC's generator" protobuf-compiler-grpc)
add_peer(echo_grpc IDL ${CMAKE_CURRENT_SOURCE_DIR}/echo.proto LINK PkgConfig::grpc
         GENERATES echo.pb.cc echo.pb.h echo.grpc.pb.cc echo.grpc.pb.h
         COMMAND protoc --cpp_out=. --grpc_out=. --plugin=protoc-gen-grpc=${GRPC_PLUGIN} -I${CMAKE_CURRENT_SOURCE_DIR})

foreach(stack IN ITEMS udp wirecall_enhanced wirecall_basic cyclone fastdds grpc)
  target_link_libraries(echo_${stack} PRIVATE echo_harness)
endforeach()
