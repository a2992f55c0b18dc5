wirecall_add_layer(cdr SOURCES src/buffer.cpp src/decoder.cpp src/encoder.cpp src/errors.cpp src/md5.cpp
                               src/parameter_list.cpp src/recycler.cpp)
target_link_libraries(wirecall_cdr PRIVATE OpenSSL::Crypto)
# Alone in its object, or every program would load OpenSSL.
set_source_files_properties(src/md5.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
