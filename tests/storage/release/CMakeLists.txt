# A project of its own: peer.cpp, built with the sources of an earlier release in RELEASE_SOURCE.
cmake_minimum_required(VERSION 3.22)
project(release_peer LANGUAGES C CXX)
add_subdirectory(${RELEASE_SOURCE} release EXCLUDE_FROM_ALL)
add_executable(release_peer peer.cpp)
target_link_libraries(release_peer PRIVATE pleat::pleat)
