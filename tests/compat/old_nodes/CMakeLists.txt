# Today's nodes, built with the source of the release that is unpacked in RELEASE_DIR.
cmake_minimum_required(VERSION 3.25)
project(old_nodes CXX)

set(WIRECALL_QOS_PROFILES OFF)
set(WIRECALL_DYNAMIC_TYPES OFF)
add_subdirectory(${RELEASE_DIR} wirecall EXCLUDE_FROM_ALL)
add_subdirectory(.. nodes)
