# The node that run.sh builds with today's code and with each release's, once for each mapping.
foreach(mapping IN ITEMS enhanced basic)
  add_executable(${mapping}_compat_node client.cpp main.cpp server.cpp)
  wirecall_generate(${mapping}_compat_node IDL compat.idl MAPPING ${mapping})
  target_link_libraries(${mapping}_compat_node PRIVATE wirecall::rpc)
endforeach()
