find_package(nlohmann_json REQUIRED)

file(GLOB test_sources CONFIGURE_DEPENDS *.cpp)
pleat_add_tests(tools_tests ${test_sources} LIBRARIES pleat_ingest_parts nlohmann_json::nlohmann_json)
target_compile_definitions(tools_tests PRIVATE PLEAT_COMMAND="$<TARGET_FILE:pleat_cli>")
add_dependencies(tools_tests pleat_cli)

pleat_add_fuzzer(fuzz_dump fuzz/dump.cpp LIBRARIES pleat_dump_readers)
