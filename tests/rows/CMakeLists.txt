file(GLOB sources CONFIGURE_DEPENDS *.cpp)
pleat_add_tests(rows_tests ${sources} LIBRARIES pleat_core)
pleat_add_fuzzer(fuzz_rows fuzz/rows.cpp LIBRARIES pleat_core)
