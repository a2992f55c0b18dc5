find_package(pugixml REQUIRED)

wirecall_add_library(profiles USES dds SOURCES document.cpp policies.cpp qos_profile.cpp)
target_link_libraries(wirecall_profiles PRIVATE fmt::fmt pugixml::pugixml)
