file(GLOB sources CONFIGURE_DEPENDS *.cpp)
pleat_add_tests(geometry_tests ${sources} LIBRARIES pleat_core)
