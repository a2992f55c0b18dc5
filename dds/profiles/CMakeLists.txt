find_package(pugixml REQUIRED)

wirecall_add_library(profiles USES dds SOURCES
  builtin_profiles.cpp
  document.cpp
  fast_dds_schema.cpp
  fields.cpp
  policies.cpp
  qos_profile.cpp
  standard_schema.cpp
  unhonoured.cpp)
target_link_libraries(wirecall_profiles PRIVATE fmt::fmt pugixml::pugixml)
