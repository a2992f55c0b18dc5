find_path(ASIO_INCLUDE_DIR asio/io_context.hpp REQUIRED DOC "Standalone Asio (Debian: libasio-dev)")

wirecall_add_layer(transport USES rtps SOURCES
  src/fork.cpp
  src/interfaces.cpp
  src/loop_transport.cpp
  src/multicast_group.cpp
  src/receive_buffer.cpp
  src/send_batch.cpp
  src/socket.cpp
  src/socket_filter.cpp
  src/socket_transport.cpp
  src/thread.cpp
  src/udp_sockets.cpp
  src/udp_transport.cpp)
target_include_directories(wirecall_transport SYSTEM PRIVATE ${ASIO_INCLUDE_DIR})
target_compile_definitions(wirecall_transport PRIVATE ASIO_STANDALONE)
target_link_libraries(wirecall_transport PRIVATE fmt::fmt Threads::Threads)

# The simulated network is built only for those who link it, and is not installed.
add_library(wirecall_sim STATIC EXCLUDE_FROM_ALL sim/sim_network.cpp)
add_library(wirecall::sim ALIAS wirecall_sim)
target_include_directories(wirecall_sim PUBLIC sim/include)
target_link_libraries(wirecall_sim PUBLIC wirecall::transport)
