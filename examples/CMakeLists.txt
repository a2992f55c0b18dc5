add_subdirectory(calculator)
add_subdirectory(robot)
