file(GLOB sources CONFIGURE_DEPENDS *.cpp)
pleat_add_tests(bench_tests ${sources} LIBRARIES pleat_bench_core)
target_compile_definitions(bench_tests PRIVATE PLEAT_BENCH_PROGRAM="$<TARGET_FILE:pleat_bench>")
add_dependencies(bench_tests pleat_bench)
if(PLEAT_BUILD_TOOLS)
    target_compile_definitions(bench_tests PRIVATE PLEAT_COMMAND="$<TARGET_FILE:pleat_cli>")
    add_dependencies(bench_tests pleat_cli)
endif()

# The suites check their own answers, so a short run of each is a test.
foreach(suite near parts rows)
    if(TARGET pleat_bench_${suite})
        add_test(NAME BenchSuite.${suite}
                 COMMAND pleat_bench_${suite} --records=20000 --benchmark_min_time=0.001)
    endif()
endforeach()
