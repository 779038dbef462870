cmake_minimum_required(VERSION 3.22)
project(pleat VERSION 1.2.0 LANGUAGES C CXX
        DESCRIPTION "Embedded key-value store for the records within a distance of a key")

# Inside another project only the library is built, and every setting below stays in this folder.
option(PLEAT_BUILD_TOOLS "Build the pleat command" ${PROJECT_IS_TOP_LEVEL})
option(PLEAT_BUILD_INGEST "Build pleat::ingest, which the command and Python build anyway" OFF)
option(PLEAT_BUILD_BENCH "Build pleat-bench and the benchmark suites" ${PROJECT_IS_TOP_LEVEL})
option(PLEAT_BENCH_PEERS "Benchmark the other stores and hash maps that are installed" ON)
option(PLEAT_BUILD_TESTS "Build the tests" OFF)
option(PLEAT_BUILD_PYTHON "Build the Python module into <build>/python" OFF)
option(PLEAT_INSTALL "Install the library, its headers and its package files"
       ${PROJECT_IS_TOP_LEVEL})
option(PLEAT_WERROR "Treat compiler warnings as errors" OFF)
option(PLEAT_FUZZ "Build the libFuzzer targets, fuzz_*; needs Clang" OFF)
set(PLEAT_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize=, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL)
    if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
        set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
    endif()
    set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endif()
if(PLEAT_INSTALL OR PLEAT_BUILD_TOOLS OR PLEAT_BUILD_BENCH)
    include(GNUInstallDirs)
    if(BUILD_SHARED_LIBS AND NOT DEFINED CMAKE_INSTALL_RPATH)
        file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
        set(CMAKE_INSTALL_RPATH $ORIGIN/${bin_to_lib})
    endif()
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
# One unit for each target parses the heavy headers once, which makes a first build much shorter.
if(NOT DEFINED CMAKE_UNITY_BUILD)
    set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
add_compile_options(-Wall -Wextra -Wshadow $<$<BOOL:${PLEAT_WERROR}>:-Werror>)

if(PLEAT_FUZZ)
    if(NOT CMAKE_CXX_COMPILER_ID MATCHES Clang)
        message(FATAL_ERROR "PLEAT_FUZZ needs Clang: use `cmake --preset fuzz`")
    endif()
    string(JOIN , PLEAT_SANITIZE fuzzer-no-link ${PLEAT_SANITIZE})
endif()
if(PLEAT_SANITIZE)
    add_compile_options(-fsanitize=${PLEAT_SANITIZE} -fno-sanitize-recover=all
                        -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${PLEAT_SANITIZE})
endif()

find_package(Threads REQUIRED)
find_package(Boost 1.74 CONFIG REQUIRED)
find_package(spdlog REQUIRED)
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)

# Tests and benchmarks of the parts link these objects; everything else links pleat::pleat.
file(GLOB_RECURSE pleat_sources CONFIGURE_DEPENDS storage/*.cpp engine/*.cpp)
list(FILTER pleat_sources EXCLUDE REGEX /engine/ingest/)
add_library(pleat_core OBJECT ${pleat_sources})
# The folders that a query or an insert passes through are one unit, so that they inline each
# other. Every other folder is a unit of its own, so that a change rebuilds little.
set_target_properties(pleat_core PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS pleat_sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME unit)
    if(unit MATCHES "^(api|catalogue|page|query|write|zone)$")
        set(unit engine)
    endif()
    # In the large unit of its folder, GCC would stop inlining before it came to a row's path.
    if(source MATCHES "/rows/(any_writer|layout|row_filer|soundness|typed_encoder|binary_format)\\.")
        set(unit row_path)
    endif()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${unit})
endforeach()
# Tracing comparisons helps a fuzzer to spell text. Its edits to a store gain nothing from that, and
# would take half as long again.
if(PLEAT_FUZZ)
    target_compile_options(pleat_core PRIVATE -fno-sanitize-coverage=trace-cmp)
    file(GLOB text_sources engine/text/*.cpp)
    set_source_files_properties(${text_sources} PROPERTIES
                                COMPILE_OPTIONS -fsanitize-coverage=trace-cmp)
endif()
# xxHash chooses its vector instructions when it is compiled, so it is compiled for each set.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
    set_source_files_properties(storage/checksum_avx2.cpp PROPERTIES COMPILE_OPTIONS -mavx2)
    set_source_files_properties(storage/checksum_avx512.cpp PROPERTIES COMPILE_OPTIONS -mavx512f)
    target_compile_definitions(pleat_core PUBLIC PLEAT_X86_CHECKSUMS)
endif()
target_include_directories(pleat_core PUBLIC include ${PROJECT_SOURCE_DIR} ${XXHASH_INCLUDE_DIR})
target_link_libraries(pleat_core PUBLIC Boost::headers spdlog::spdlog Threads::Threads)
target_compile_definitions(pleat_core PRIVATE PLEAT_VERSION="${PROJECT_VERSION}")
# Without the first flag, position-independent code could not inline one exported function in
# another. Without the second, a query packs neighbouring fields into vectors, and stalls on them.
target_compile_options(pleat_core PRIVATE -fno-semantic-interposition -fno-tree-slp-vectorize)
# Fused multiply-adds would make distances differ in the last bit between processors.
target_compile_options(pleat_core PRIVATE -ffp-contract=off)
set_target_properties(pleat_core PROPERTIES POSITION_INDEPENDENT_CODE ON
                      CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)

add_library(pleat $<TARGET_OBJECTS:pleat_core>)
add_library(pleat::pleat ALIAS pleat)
target_include_directories(pleat PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
# A project in C has no C++ compiler to ask for the feature.
target_compile_features(pleat INTERFACE $<$<BOOL:$<CXX_COMPILER_ID>>:cxx_std_20>)
target_link_libraries(pleat PRIVATE spdlog::spdlog Threads::Threads)
if(BUILD_SHARED_LIBS)
    set(exports ${PROJECT_SOURCE_DIR}/tools/packaging/exports.map)
    target_link_options(pleat PRIVATE LINKER:--version-script=${exports})
    # The soname goes up when the inline code of the headers needs another layout of its types.
    set(soname 3)
    set_target_properties(pleat PROPERTIES LINK_DEPENDS ${exports} INSTALL_RPATH ""
                          VERSION ${soname}.${PROJECT_VERSION} SOVERSION ${soname})
else()
    # A program in C does not bring the C++ runtime by itself.
    set(cxx_runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
    list(REMOVE_ITEM cxx_runtime ${CMAKE_C_IMPLICIT_LINK_LIBRARIES})
    target_link_libraries(pleat PRIVATE ${cxx_runtime})
endif()

if(PLEAT_BUILD_TESTS)
    enable_testing()
endif()
if(PLEAT_BUILD_INGEST OR PLEAT_BUILD_TOOLS OR PLEAT_BUILD_PYTHON)
    add_subdirectory(engine/ingest)
endif()
if(PLEAT_BUILD_TOOLS)
    add_subdirectory(tools/cli)
endif()
if(PLEAT_BUILD_BENCH)
    add_subdirectory(bench)
endif()
if(PLEAT_BUILD_PYTHON)
    add_subdirectory(tools/python)
endif()
if(PLEAT_BUILD_TESTS)
    add_subdirectory(tests)
endif()
if(PLEAT_INSTALL)
    add_subdirectory(tools/packaging)
endif()
