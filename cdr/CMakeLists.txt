wirecall_add_layer(cdr SOURCES src/buffer.cpp src/decoder.cpp src/encoder.cpp src/errors.cpp src/md5.cpp
                               src/parameter_list.cpp src/recycler.cpp)
target_link_libraries(wirecall_cdr PRIVATE OpenSSL::Crypto)
