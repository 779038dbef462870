find_package(fmt REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB common_sources CONFIGURE_DEPENDS common/*.cpp)
add_library(pleat_bench_common STATIC ${common_sources})
target_include_directories(pleat_bench_common PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(pleat_bench_common PUBLIC fmt::fmt)

# All of pleat-bench but its command line.
file(GLOB core_sources CONFIGURE_DEPENDS compare/*.cpp measure/*.cpp shapes/*.cpp)
add_library(pleat_bench_core STATIC ${core_sources}
            peers/built_peers.cpp peers/pleat_peer.cpp peers/array_peer.cpp)
target_link_libraries(pleat_bench_core PUBLIC pleat_bench_common pleat::pleat Threads::Threads
                      PRIVATE nlohmann_json::nlohmann_json)
# In one huge unit the compiler stops inlining, which would slow the loops that are timed.
set_source_files_properties(peers/pleat_peer.cpp peers/lmdb_peer.cpp peers/btree_peer.cpp
                            peers/array_peer.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

function(pleat_use_peer name)
    string(TOUPPER ${name} upper)
    target_sources(pleat_bench_core PRIVATE peers/${name}_peer.cpp)
    target_compile_definitions(pleat_bench_core PRIVATE PLEAT_HAVE_${upper})
    target_link_libraries(pleat_bench_core PRIVATE ${ARGN})
endfunction()

function(pleat_find_peer name header library)
    find_path(PLEAT_${name}_INCLUDE_DIR ${header})
    find_library(PLEAT_${name}_LIBRARY ${library})
    if(PLEAT_${name}_INCLUDE_DIR AND PLEAT_${name}_LIBRARY)
        pleat_use_peer(${name} ${PLEAT_${name}_LIBRARY})
        target_include_directories(pleat_bench_core SYSTEM PRIVATE ${PLEAT_${name}_INCLUDE_DIR})
    else()
        message(STATUS "pleat-bench is built without ${name}: ${header} was not found")
    endif()
endfunction()

if(PLEAT_BENCH_PEERS)
    pleat_find_peer(lmdb lmdb.h lmdb)
    pleat_find_peer(rocksdb rocksdb/db.h rocksdb)
    pleat_find_peer(sqlite sqlite3.h sqlite3)
    pleat_find_peer(tkrzw tkrzw_dbm_tree.h tkrzw)
    find_package(absl QUIET)
    if(absl_FOUND)
        pleat_use_peer(btree absl::btree)
        target_compile_definitions(pleat_bench_core PRIVATE PLEAT_ABSEIL_VERSION="${absl_VERSION}")
    endif()
endif()

add_subdirectory(geometry)
add_subdirectory(schemes)

add_executable(pleat_bench tool/main.cpp)
set_target_properties(pleat_bench PROPERTIES OUTPUT_NAME pleat-bench)
target_link_libraries(pleat_bench PRIVATE pleat_bench_core pleat_bench_geometry pleat_bench_schemes
                      CLI11::CLI11)
install(TARGETS pleat_bench)
install(FILES tool/pleat-bench.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES tool/pleat-bench.bash RENAME pleat-bench
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

find_package(benchmark QUIET)
if(benchmark_FOUND)
    add_executable(pleat_bench_near suites/near.cpp)
    target_link_libraries(pleat_bench_near PRIVATE pleat_bench_core benchmark::benchmark)
    set_target_properties(pleat_bench_near PROPERTIES OUTPUT_NAME pleat-bench-near)

    add_executable(pleat_bench_rows suites/rows.cpp)
    target_link_libraries(pleat_bench_rows PRIVATE pleat::pleat fmt::fmt benchmark::benchmark)
    target_include_directories(pleat_bench_rows PRIVATE ${PROJECT_SOURCE_DIR})
    set_target_properties(pleat_bench_rows PROPERTIES OUTPUT_NAME pleat-bench-rows)

    add_executable(pleat_bench_parts suites/parts.cpp)
    target_link_libraries(pleat_bench_parts
                          PRIVATE pleat_core pleat_bench_common benchmark::benchmark)
    set_target_properties(pleat_bench_parts PROPERTIES OUTPUT_NAME pleat-bench-parts)
endif()
