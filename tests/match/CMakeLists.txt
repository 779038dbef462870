file(GLOB test_sources CONFIGURE_DEPENDS *.cpp)
pleat_add_tests(match_tests ${test_sources} LIBRARIES pleat::pleat)
