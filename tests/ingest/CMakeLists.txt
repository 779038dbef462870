find_package(nlohmann_json REQUIRED)

file(GLOB test_sources CONFIGURE_DEPENDS *.cpp)
pleat_add_tests(ingest_tests ${test_sources} LIBRARIES pleat_ingest_parts nlohmann_json::nlohmann_json)

foreach(parser keys packing table times)
    pleat_add_fuzzer(fuzz_${parser} fuzz/${parser}.cpp LIBRARIES pleat_ingest_parts)
endforeach()
