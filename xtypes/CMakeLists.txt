wirecall_add_layer(xtypes USES cdr SOURCES src/model.cpp)
