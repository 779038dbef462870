find_package(GTest REQUIRED)
include(GoogleTest)

# pleat_add_tests(NAME SOURCES... [LIBRARIES ...]): one GoogleTest program. Its tests carry NAME as
# their label, so `ctest -L NAME` runs them.
function(pleat_add_tests name)
    cmake_parse_arguments(ARG "" "" "LIBRARIES" ${ARGN})
    add_executable(${name} ${ARG_UNPARSED_ARGUMENTS})
    target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR})
    target_link_libraries(${name} PRIVATE ${ARG_LIBRARIES} GTest::gtest_main)
    target_compile_definitions(${name} PRIVATE PLEAT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
    # Test bodies take far longer to optimize fully than to run.
    target_compile_options(${name} PRIVATE $<$<CONFIG:Release>:-O1>)
    gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                         PROPERTIES LABELS ${name} TIMEOUT 600)
endfunction()

# pleat_add_fuzzer(fuzz_NAME SOURCES... [LIBRARIES ...]): one libFuzzer program, with PLEAT_FUZZ.
add_custom_target(fuzzers)
function(pleat_add_fuzzer name)
    if(NOT PLEAT_FUZZ)
        return()
    endif()
    cmake_parse_arguments(ARG "" "" "LIBRARIES" ${ARGN})
    add_executable(${name} ${ARG_UNPARSED_ARGUMENTS})
    target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR})
    target_link_libraries(${name} PRIVATE ${ARG_LIBRARIES})
    target_compile_definitions(${name} PRIVATE PLEAT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
    add_dependencies(fuzzers ${name})
endfunction()

file(GLOB lists CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
list(TRANSFORM lists REPLACE "/.*" "" OUTPUT_VARIABLE folders)
if(NOT PLEAT_BUILD_TOOLS)
    list(REMOVE_ITEM folders ingest tools)
endif()
if(NOT PLEAT_BUILD_BENCH)
    list(REMOVE_ITEM folders bench)
endif()
foreach(folder ${folders})
    add_subdirectory(${folder})
endforeach()
