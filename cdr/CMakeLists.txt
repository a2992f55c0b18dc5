wirecall_add_layer(cdr SOURCES src/buffer.cpp src/parameter_list.cpp)
