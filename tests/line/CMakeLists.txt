file(GLOB sources CONFIGURE_DEPENDS *.cpp)
pleat_add_tests(line_tests ${sources} LIBRARIES pleat_core)
