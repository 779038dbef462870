find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(ZLIB REQUIRED)

# The readers of dumps stand apart, so that a fuzzer can link them.
set(reader_sources dump/dump_text.cpp dump/reader.cpp dump/mdb_reader.cpp)
list(TRANSFORM reader_sources PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
add_library(pleat_dump_readers STATIC ${reader_sources})
target_include_directories(pleat_dump_readers PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(pleat_dump_readers PUBLIC pleat::ingest fmt::fmt)

file(GLOB command_sources CONFIGURE_DEPENDS *.cpp commands/*.cpp dump/*.cpp output/*.cpp)
list(REMOVE_ITEM command_sources ${reader_sources})
add_executable(pleat_cli ${command_sources})
target_link_libraries(pleat_cli PRIVATE pleat_dump_readers Boost::headers CLI11::CLI11 ZLIB::ZLIB
                                        Threads::Threads)
set_target_properties(pleat_cli PROPERTIES OUTPUT_NAME pleat
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
# CLI11 is slow to optimize and runs once. In a unity build it would also use up the compiler's
# allowance for inlining, which the loops over rows need.
set_source_files_properties(arguments.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            COMPILE_OPTIONS -O0)

install(TARGETS pleat_cli)
install(FILES share/pleat.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES share/pleat.bash RENAME pleat
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES share/pleat.zsh RENAME _pleat DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
