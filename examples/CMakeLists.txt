# What the manual shows must not warn in a project that has -Wextra.
add_compile_options(-Wmissing-field-initializers)

add_subdirectory(bakery)
add_subdirectory(calculator)
add_subdirectory(fastdds)
add_subdirectory(robot)
add_subdirectory(ros2)
if(WIRECALL_DYNAMIC_TYPES AND WIRECALL_TYPE_DISCOVERY)
  add_subdirectory(drive)
  add_subdirectory(land)
endif()
