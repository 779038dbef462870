file(GLOB sources CONFIGURE_DEPENDS *.cpp)
pleat_add_tests(kinds_tests ${sources} LIBRARIES pleat_core)

# The benchmark compares every answer with its peers', so a short run of it is a test.
if(TARGET pleat_bench)
    add_test(NAME GeometryBench.AgreesWithItsPeers
             COMMAND pleat_bench geometry --records 20k --queries 2k --rounds 1)
endif()
