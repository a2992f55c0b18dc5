add_subdirectory(bakery)
add_subdirectory(calculator)
add_subdirectory(robot)
