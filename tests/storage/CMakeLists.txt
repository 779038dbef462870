file(GLOB sources CONFIGURE_DEPENDS *.cpp)
pleat_add_tests(storage_tests ${sources} LIBRARIES pleat_core)

# The tests run this program as built from each earlier release. Here it is only compiled, so that it
# is checked like all other code.
add_library(release_peer_source OBJECT release/peer.cpp)
target_link_libraries(release_peer_source PRIVATE pleat::pleat)
