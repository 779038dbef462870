pleat_add_fuzzer(fuzz_store store_fuzzer.cpp LIBRARIES pleat_core GTest::gtest)
