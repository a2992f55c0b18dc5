wirecall_add_layer(rtps USES cdr SOURCES
  src/bundling.cpp src/congestion_control.cpp
  src/flight.cpp
  src/inline_qos.cpp
  src/link.cpp
  src/message_builder.cpp
  src/message_parser.cpp
  src/outbox.cpp
  src/reader.cpp
  src/reader_proxy.cpp
  src/reader_proxy_send.cpp
  src/reassembly.cpp
  src/reorder_window.cpp
  src/report.cpp
  src/request_pacer.cpp
  src/round_trip.cpp
  src/router.cpp
  src/send_queue.cpp
  src/text.cpp
  src/wire.cpp
  src/writer.cpp
  src/writer_proxy.cpp
  src/writer_proxy_send.cpp)
target_link_libraries(wirecall_rtps PRIVATE fmt::fmt)
if(WIRECALL_SMALL_NODE)
  target_compile_definitions(wirecall_rtps PUBLIC WIRECALL_SMALL_NODE)
endif()
