add_library(topic_harness STATIC harness.cpp)

add_executable(topic_wirecall topic_wirecall.cpp)
wirecall_generate(topic_wirecall IDL ../echo/blob.idl)
target_link_libraries(topic_wirecall PRIVATE topic_harness wirecall::wirecall)

foreach(stack IN ITEMS cyclone fastdds)
  add_executable(topic_${stack} topic_${stack}.cpp)
  target_link_libraries(topic_${stack} PRIVATE topic_harness echo_${stack}_types)
endforeach()

foreach(target IN ITEMS topic_harness topic_cyclone topic_fastdds)
  target_compile_features(${target} PRIVATE cxx_std_20)
endforeach()
