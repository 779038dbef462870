file(GLOB test_sources CONFIGURE_DEPENDS *.cpp)
pleat_add_tests(c_tests ${test_sources} LIBRARIES pleat::pleat)

add_executable(c_example ${PROJECT_SOURCE_DIR}/docs/examples/masses.c)
set_target_properties(c_example PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
target_compile_options(c_example PRIVATE -Wpedantic -Wstrict-prototypes)
target_link_libraries(c_example PRIVATE pleat::pleat)
add_test(NAME CExample.FindsTheCompoundsNearAMass COMMAND c_example)
set_tests_properties(CExample.FindsTheCompoundsNearAMass PROPERTIES PASS_REGULAR_EXPRESSION
                     "^180.063388 glucose\n180.063388 fructose\n180.064726 theophylline\n$")
